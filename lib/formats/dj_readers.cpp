// Traktor's and rekordbox's collections: many tracks, each with its own grid.

#include <algorithm>
#include <charconv>

#include "lib/formats/dj_grid.hpp"
#include "lib/formats/readers.hpp"
#include "lib/formats/tracks.hpp"
#include "lib/formats/words.hpp"
#include "lib/formats/xml.hpp"

namespace tactus::formats {
namespace {

using pugi::xml_node;

constexpr int kCommonTime = 4;
constexpr double kMillisecondsPerSecond = 1000;
constexpr Precision kTraktorPrecision{ClipSeconds(25e-6), 1e-5};
constexpr Precision kRekordboxPrecision{ClipSeconds(1e-3), 0.005};

Track trackOf(const std::string& title, const std::string& artist, const std::string& path,
              std::size_t gridMarkers) {
  const std::string file = fileNameOf(path);
  return {title.empty() ? file : title,
          {artist + " - " + title, file, path},
          (gridMarkers == 0 ? "no grid" : counted(gridMarkers, "grid marker")) +
              (artist.empty() ? "" : "; by " + artist)};
}

/// The element of the collection that the options ask for.
xml_node choose(const Xml& xml, const char* element, Track (*describe)(xml_node),
                const ImportOptions& options, Report& report) {
  std::vector<xml_node> nodes;
  std::vector<Track> tracks;
  for (const xml_node node : xml.root().child("COLLECTION").children(element)) {
    nodes.push_back(node);
    tracks.push_back(describe(node));
  }
  const std::size_t index = chooseTrack(tracks, options.track, report);
  report.leftOut.push_back("the audio, " + quote(tracks[index].aliases.back()));
  return nodes[index];
}

void leaveOutCues(std::size_t count, Report& report) {
  if (count > 0) report.leftOut.push_back(counted(count, "cue"));
}

pugi::xpath_node_set traktorGrid(xml_node entry) { return entry.select_nodes("CUE_V2[@TYPE=4]"); }

Track describeTraktor(xml_node entry) {
  const xml_node location = entry.child("LOCATION");
  std::string path = location.attribute("DIR").value();
  // Traktor's separator is "/:".
  const auto isSeparator = [](char first, char second) { return first == '/' && second == ':'; };
  path.erase(std::unique(path.begin(), path.end(), isSeparator), path.end());
  return trackOf(entry.attribute("TITLE").value(), entry.attribute("ARTIST").value(),
                 path + location.attribute("FILE").value(), traktorGrid(entry).size());
}

std::string percentDecoded(std::string_view url) {
  constexpr int kHexadecimal = 16;
  std::string bytes;
  for (std::size_t at = 0; at < url.size(); ++at) {
    unsigned char byte = url[at];
    if (byte == '%' && at + 2 < url.size()) {
      const char* const digits = &url[at + 1];
      at += std::from_chars(digits, digits + 2, byte, kHexadecimal).ptr - digits;
    }
    bytes.push_back(static_cast<char>(byte));
  }
  return bytes;
}

Track describeRekordbox(xml_node track) {
  constexpr std::string_view kScheme = "file://localhost";
  std::string_view url = track.attribute("Location").value();
  if (url.starts_with(kScheme)) url.remove_prefix(kScheme.size());
  return trackOf(track.attribute("Name").value(), track.attribute("Artist").value(),
                 percentDecoded(url), track.select_nodes("TEMPO").size());
}

}  // namespace

Reading readTraktor(const Xml& xml, const ImportOptions& options) {
  Report report{"Traktor NML"};
  const xml_node entry = choose(xml, "ENTRY", describeTraktor, options, report);
  const xml_node trackTempo = entry.child("TEMPO");

  std::vector<Anchor> anchors;
  for (const pugi::xpath_node& cue : traktorGrid(entry)) {
    // From Traktor 4 on, each marker has a tempo of its own.
    const xml_node own = cue.node().child("GRID");
    if (!own && !trackTempo) xml.refuse(entry, "the track has no tempo; analyse it in Traktor");
    anchors.push_back({ClipSeconds(xml.number(cue.node(), "START") / kMillisecondsPerSecond),
                       xml.tempo(own ? own : trackTempo, "BPM")});
  }
  if (anchors.empty()) {
    xml.refuse(entry, "the track has no beat grid; analyse it in Traktor and export it again",
               ErrorCode::kNotFound);
  }
  leaveOutCues(entry.select_nodes("CUE_V2").size() - anchors.size(), report);
  const WarpMap warp = toWarpMap(std::move(anchors), kCommonTime, kTraktorPrecision, report);
  return {warp, {}, std::move(report)};
}

Reading readRekordbox(const Xml& xml, const ImportOptions& options) {
  Report report{"rekordbox XML"};
  const xml_node track = choose(xml, "TRACK", describeRekordbox, options, report);
  const xml_node first = track.child("TEMPO");
  if (!first) {
    xml.refuse(track, "the track has no beat grid; analyse it in rekordbox and export it again",
               ErrorCode::kNotFound);
  }
  // This reads the 3 of "3/4". The grid's beats become quarter notes, whatever follows.
  const int beatsPerBar = first.attribute("Metro").as_int(kCommonTime);
  if (beatsPerBar < 1 || beatsPerBar > Meter::kMaxNumerator) {
    xml.refuse(first, "Metro needs a time signature such as 4/4");
  }

  std::vector<Anchor> anchors;
  for (const xml_node tempo : track.children("TEMPO")) {
    const int beatInBar = std::clamp(tempo.attribute("Battito").as_int(1), 1, beatsPerBar) - 1;
    anchors.push_back(
        {ClipSeconds(xml.number(tempo, "Inizio")), xml.tempo(tempo, "Bpm"), beatInBar});
  }
  leaveOutCues(track.select_nodes("POSITION_MARK").size(), report);
  const WarpMap warp = toWarpMap(std::move(anchors), beatsPerBar, kRekordboxPrecision, report);
  const MeterMap meters = beatsPerBar == kCommonTime ? MeterMap() : MeterMap({{1, beatsPerBar}});
  return {warp, meters, std::move(report)};
}

}  // namespace tactus::formats
