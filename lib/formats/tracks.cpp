#include "lib/formats/tracks.hpp"

#include <algorithm>
#include <numeric>

#include "lib/formats/words.hpp"

namespace tactus::formats {
namespace {

using Indices = std::vector<std::size_t>;

template <typename Predicate>
Indices where(const std::vector<Track>& tracks, const Predicate& holds) {
  Indices found;
  for (std::size_t index = 0; index < tracks.size(); ++index) {
    if (holds(tracks[index], index)) found.push_back(index);
  }
  return found;
}

/// An exact title comes first, then any name in any letter case, then a number.
Indices matching(const std::vector<Track>& tracks, const std::string& wanted) {
  const std::string lower = lowerCase(trim(wanted));
  const auto answers = [&](const std::string& name) { return lowerCase(trim(name)) == lower; };

  Indices found = where(tracks, [&](const Track& track, auto) { return track.title == wanted; });
  if (!found.empty()) return found;
  found = where(tracks, [&](const Track& track, auto) {
    return answers(track.title) || std::ranges::any_of(track.aliases, answers);
  });
  if (!found.empty()) return found;
  // "#2" is always the number, even where a track is called "2".
  const std::string number = lower.starts_with('#') ? lower.substr(1) : lower;
  return where(tracks, [&](auto&, std::size_t at) { return std::to_string(at + 1) == number; });
}

std::vector<std::string> listed(const std::vector<Track>& tracks, const Indices& indices) {
  std::vector<std::string> lines;
  for (const std::size_t index : indices) {
    lines.push_back(std::to_string(index + 1) + "\t" + printable(tracks[index].title) + "\t" +
                    printable(tracks[index].detail));
  }
  return lines;
}

}  // namespace

std::size_t chooseTrack(const std::vector<Track>& tracks, const std::optional<std::string>& wanted,
                        Report& report) {
  if (tracks.empty()) throw Error(ErrorCode::kNotFound, "the file holds no tracks");
  Indices all(tracks.size());
  std::iota(all.begin(), all.end(), 0);

  const Indices found = wanted ? matching(tracks, *wanted) : all;
  if (found.empty()) {
    throw TrackNeeded(ErrorCode::kNotFound,
                      "no track is called " + quote(wanted.value_or("")) +
                          "; give --track a title or a number from the list",
                      listed(tracks, all));
  }
  if (found.size() > 1) {
    const std::string count = counted(found.size(), "track");
    throw TrackNeeded(
        ErrorCode::kInvalid,
        wanted ? count + " answer to " + quote(*wanted) + "; give --track a number from the list"
               : "the file holds " + count + "; choose one with --track TITLE",
        listed(tracks, found));
  }
  report.taken.push_back("the track " + quote(tracks[found.front()].title));
  if (tracks.size() > 1) report.leftOut.push_back(counted(tracks.size() - 1, "other track"));
  return found.front();
}

std::string fileNameOf(std::string_view path) {
  return std::string(path.substr(path.find_last_of("/\\") + 1));
}

}  // namespace tactus::formats
