// C++11, and right under -ffast-math: Bela compiles this.

#include <algorithm>
#include <string>
#include <utility>

#include <tactus/error.hpp>
#include <tactus/limits.hpp>
#include <tactus/warp_map.hpp>

namespace tactus {
namespace {

using Markers = std::vector<WarpMarker>;

std::string describe(WarpMarker marker) {
  return "beat " + decimal(marker.beat.value) + " at " + decimal(marker.seconds.value) + " s";
}

double tempoBetween(WarpMarker from, WarpMarker to) {
  return kSecondsPerMinute * (to.beat - from.beat).value / (to.seconds - from.seconds).value;
}

void check(WarpMarker marker) {
  checkBeat(marker.beat);
  checkFinite(marker.seconds.value, "a warp marker's seconds");
}

void checkOrder(WarpMarker earlier, WarpMarker later) {
  if (earlier.beat < later.beat && earlier.seconds < later.seconds) {
    const double bpm = tempoBetween(earlier, later);
    if (isFinite(bpm) && bpm > 0 && isFinite(kSecondsPerMinute / bpm)) return;
  }
  throw Error(ErrorCode::kConflict, describe(later) + " would not come after " + describe(earlier) +
                                        "; warp markers must rise in beats and in seconds");
}

Markers::const_iterator firstFrom(const Markers& markers, Beats beat) {
  return std::partition_point(markers.begin(), markers.end(),
                              [beat](WarpMarker marker) { return marker.beat < beat; });
}

}  // namespace

struct WarpMap::Data {
  /// A straight line that runs to the next one. The first also runs backwards.
  struct Line {
    WarpMarker start;
    double bpm;
  };

  /// The last line whose start `isReached`, or else the first.
  template <typename Predicate>
  const Line& lastWhere(Predicate isReached) const {
    return *(std::partition_point(lines.begin() + 1, lines.end(), isReached) - 1);
  }
  const Line& lineAt(Beats beat) const {
    return lastWhere([beat](const Line& line) { return line.start.beat <= beat; });
  }

  Markers markers;
  /// 0 until it is set.
  double endBpm;
  std::vector<Line> lines;
};

WarpMap::WarpMap() : WarpMap(Markers()) {}

WarpMap::WarpMap(std::vector<WarpMarker> markers, double endBpm) {
  checkMarkerCount(markers.size());
  if (!isFinite(endBpm) || endBpm != 0) checkTempo(endBpm);
  for (WarpMarker marker : markers) check(marker);

  std::vector<Data::Line> lines;
  lines.reserve(markers.size() + 1);
  if (markers.empty() || (markers.front().beat.value > 0 && markers.front().seconds.value > 0)) {
    lines.push_back({WarpMarker(), kDefaultBpm});
  }
  double bpm = kDefaultBpm;
  for (WarpMarker marker : markers) {
    if (!lines.empty()) {
      checkOrder(lines.back().start, marker);
      bpm = lines.back().bpm = tempoBetween(lines.back().start, marker);
    }
    lines.push_back({marker, bpm});
  }
  if (endBpm > 0) lines.back().bpm = endBpm;
  data_ = std::make_shared<const Data>(Data{std::move(markers), endBpm, std::move(lines)});
}

ClipSeconds WarpMap::secondsAt(Beats beat) const noexcept {
  const Data::Line& line = data_->lineAt(beat);
  return line.start.seconds +
         ClipSeconds((beat - line.start.beat).value * kSecondsPerMinute / line.bpm);
}

Beats WarpMap::beatAt(ClipSeconds seconds) const noexcept {
  const Data::Line& line =
      data_->lastWhere([seconds](const Data::Line& each) { return each.start.seconds <= seconds; });
  return line.start.beat +
         Beats((seconds - line.start.seconds).value * line.bpm / kSecondsPerMinute);
}

double WarpMap::tempoAt(Beats beat) const noexcept { return data_->lineAt(beat).bpm; }

WarpTempos WarpMap::temposAt(Beats beat) const noexcept {
  const Data::Line& before =
      data_->lastWhere([beat](const Data::Line& line) { return line.start.beat < beat; });
  return {before.bpm, tempoAt(beat)};
}

const std::vector<WarpMarker>& WarpMap::markers() const noexcept { return data_->markers; }
double WarpMap::endTempo() const noexcept { return data_->lines.back().bpm; }
bool WarpMap::hasEndTempo() const noexcept { return data_->endBpm > 0; }

WarpMap WarpMap::pin(Beats beat, ClipSeconds seconds) const {
  const WarpMarker marker = {beat, seconds};
  check(marker);
  auto place = firstFrom(markers(), beat);
  Markers edited(markers().begin(), place);
  edited.push_back(marker);
  if (place != markers().end() && place->beat == beat) ++place;
  edited.insert(edited.end(), place, markers().end());
  return WarpMap(std::move(edited), data_->endBpm);
}

WarpMap WarpMap::remove(Beats beat) const {
  checkBeat(beat);
  const auto place = firstFrom(markers(), beat);
  if (place == markers().end() || place->beat != beat) {
    throw Error(ErrorCode::kNotFound, "there is no warp marker at beat " + decimal(beat.value) +
                                          "; list the clip's markers to see where they are");
  }
  Markers edited(markers().begin(), place);
  edited.insert(edited.end(), place + 1, markers().end());
  return WarpMap(std::move(edited), data_->endBpm);
}

WarpMap WarpMap::withEndTempo(double bpm) const {
  checkTempo(bpm);
  return WarpMap(markers(), bpm);
}

bool WarpMap::operator==(const WarpMap& other) const noexcept {
  return identical(other) || (data_->endBpm == other.data_->endBpm && markers() == other.markers());
}

}  // namespace tactus
