#include <cmath>
#include <map>

#include "lib/formats/convert.hpp"
#include "lib/formats/readers.hpp"
#include "lib/formats/tracks.hpp"
#include "lib/formats/words.hpp"
#include "lib/formats/xml.hpp"

namespace tactus::formats {
namespace {

using pugi::xml_node;

/// Live hides a last marker this far after the one before. It only gives the end tempo.
constexpr Beats kHiddenMarkerGap(1.0 / 32);
constexpr double kGapTolerance = 1e-6;

std::string valueAt(xml_node node, const char* path) {
  return node.first_element_by_path(path).attribute("Value").value();
}

auto markerNodes(xml_node clip) { return clip.child("WarpMarkers").children("WarpMarker"); }

/// Live 11 replaced a sample's Name with its Path.
std::string sampleOf(xml_node clip) {
  const std::string name = valueAt(clip, "SampleRef/FileRef/Name");
  return name.empty() ? fileNameOf(valueAt(clip, "SampleRef/FileRef/Path")) : name;
}

/// The same for every copy of a clip that an arrangement is cut into.
std::string identityOf(xml_node clip) {
  std::string identity = valueAt(clip, "Name") + '\0' + sampleOf(clip);
  for (const xml_node marker : markerNodes(clip)) {
    identity.append(1, '\0').append(marker.attribute("BeatTime").value());
    identity.append(1, '\0').append(marker.attribute("SecTime").value());
  }
  return identity;
}

xml_node chosenClip(const Xml& xml, const ImportOptions& options, Report& report) {
  std::vector<xml_node> clips;
  std::vector<Track> choices;
  std::map<std::string, std::size_t> seen;
  for (const xml_node track : xml.root().first_element_by_path("LiveSet/Tracks")) {
    const std::string trackName(truncated(valueAt(track, "Name/EffectiveName"), kMaxNameBytes));
    for (const pugi::xpath_node& found : track.select_nodes("descendant::AudioClip")) {
      const xml_node clip = found.node();
      const auto [entry, isNew] = seen.emplace(identityOf(clip), clips.size());
      if (isNew) {
        const std::string name = valueAt(clip, "Name");
        const std::string sample = sampleOf(clip);
        clips.push_back(clip);
        choices.push_back({name.empty() ? sample : name, {sample}, "on track " + trackName});
      }
      choices[entry->second].aliases.push_back(trackName);
    }
  }
  if (clips.empty()) {
    throw Error(ErrorCode::kNotFound,
                "the set has no audio clips; without --clip and --track, its tempo is imported");
  }
  return clips[chooseTrack(choices, options.track, report)];
}

WarpMap warpOf(const Xml& xml, xml_node clip) {
  std::vector<WarpMarker> markers;
  for (const xml_node node : markerNodes(clip)) {
    const WarpMarker marker{xml.beat(node, "BeatTime"), ClipSeconds(xml.number(node, "SecTime"))};
    if (!markers.empty() && marker == markers.back()) continue;
    if (!markers.empty() &&
        (marker.beat <= markers.back().beat || marker.seconds <= markers.back().seconds)) {
      xml.refuse(node, "warp markers must rise in both beats and seconds");
    }
    markers.push_back(marker);
  }
  if (markers.size() < 2) xml.refuse(clip, "the clip has no warp markers; warp it in Live first");

  const WarpMarker last = markers.back();
  const WarpMarker before = markers[markers.size() - 2];
  const Beats gap = last.beat - before.beat;
  const double endBpm = bpmOf(gap, (last.seconds - before.seconds).value);
  const bool hidden = std::abs((gap - kHiddenMarkerGap).value) <= kGapTolerance;
  if (!hidden || endBpm < kMinBpm || endBpm > kMaxBpm)
    return extendedBackwards(std::move(markers), 0);
  markers.pop_back();
  return extendedBackwards(std::move(markers), endBpm);
}

}  // namespace

Reading readLiveClip(const Xml& xml, const ImportOptions& options) {
  Report report{printable(xml.root().attribute("Creator").as_string("Ableton Live")) + " set"};
  const xml_node clip = chosenClip(xml, options, report);
  const bool warped = valueAt(clip, "IsWarped") != "false";
  if (!warped) report.notes.emplace_back("Warp is off for this clip, so Live ignores its markers");

  const auto start = parseNumber(valueAt(clip, "Loop/LoopStart"));
  const auto end = parseNumber(valueAt(clip, "Loop/LoopEnd"));
  if (start && end) {
    report.leftOut.push_back("the clip's bounds, " + rounded(*start) + " to " + rounded(*end) +
                             (warped ? " beats" : " s"));
  }
  report.leftOut.emplace_back("the set's tempo and meters");
  return {warpOf(xml, clip), {}, std::move(report)};
}

}  // namespace tactus::formats
