#include "lib/formats/convert.hpp"

#include <algorithm>
#include <cmath>

#include "lib/formats/words.hpp"

namespace tactus::formats {
namespace {

constexpr double kChordTolerance = 50e-6;

/// Dividing differences of seconds leaves noise in the last digits, which would make a steady
/// tempo look like many. Rounding it away moves a beat by under a microsecond in an hour.
double withoutNoise(double bpm) {
  constexpr double kScale = 1e8;
  return std::round(bpm * kScale) / kScale;
}

double tempoBetween(const WarpMarker& from, const WarpMarker& to) {
  const double bpm = withoutNoise(bpmOf(to.beat - from.beat, (to.seconds - from.seconds).value));
  if (bpm >= kMinBpm && bpm <= kMaxBpm) return bpm;
  throw Error(ErrorCode::kRange, "from " + rounded(from.seconds.value) + " s to " +
                                     rounded(to.seconds.value) + " s the tempo is " + rounded(bpm) +
                                     " BPM, and a tempo map runs at " + decimal(kMinBpm) + " to " +
                                     decimal(kMaxBpm) + "; move or remove one of those beats");
}

/// Halves the chord from the last marker to `end` until each part lies close to the map.
void addChords(const TempoMap& map, Beats end, std::vector<WarpMarker>& markers) {
  const WarpMarker from = markers.back();
  const WarpMarker to{end, ClipSeconds(map.secondsAt(end).value)};
  const Beats middle = (from.beat + end) / 2;
  // A ramp bends one way, so the gap is nowhere more than twice what it is in the middle.
  const double gap = map.secondsAt(middle).value - (from.seconds + to.seconds).value / 2;
  if (2 * std::abs(gap) > kChordTolerance) {
    addChords(map, middle, markers);
    addChords(map, end, markers);
  } else if (to.seconds > from.seconds) {
    markers.push_back(to);
    checkMarkerCount(markers.size());
  }
}

}  // namespace

void TempoSteps::set(Beats beat, double bpm) {
  if (beat <= Beats(0)) {
    initialBpm_ = bpm;
    return;
  }
  if (!markers_.empty() && markers_.back().beat == beat) markers_.pop_back();
  if (bpm == (markers_.empty() ? initialBpm_ : markers_.back().bpm)) return;
  markers_.push_back({beat, bpm});
  checkMarkerCount(markers_.size());
}

TempoMap TempoSteps::finish() && { return TempoMap(initialBpm_, std::move(markers_)); }

WarpMap extendedBackwards(std::vector<WarpMarker> markers, double endBpm) {
  // Left alone, a first marker above zero in both would be joined to (0, 0).
  const WarpMarker first = markers.front();
  if (first.beat > Beats(0) && first.seconds > ClipSeconds(0)) {
    const double bpm = WarpMap(markers, endBpm).tempoAt(first.beat);
    markers.insert(markers.begin(),
                   {Beats(0), first.seconds - ClipSeconds(secondsOf(first.beat, bpm))});
  }
  return WarpMap(std::move(markers), endBpm);
}

TempoMap toTempoMap(const WarpMap& warp, Report& report) {
  WarpMarker from{Beats(0), warp.secondsAt(Beats(0))};
  if (from.seconds != ClipSeconds(0)) {
    report.leftOut.push_back("the time of beat 0, " + rounded(from.seconds.value) +
                             " s into the audio: a tempo map starts at 0 s");
  }
  const auto isEarly = [](const WarpMarker& marker) { return marker.beat < Beats(0); };
  if (const auto early = std::ranges::count_if(warp.markers(), isEarly)) {
    report.leftOut.push_back(counted(early, "marker") + " before beat 0");
  }

  TempoSteps steps;
  for (const WarpMarker& to : warp.markers()) {
    if (to.beat <= Beats(0)) continue;
    steps.set(from.beat, tempoBetween(from, to));
    from = to;
  }
  steps.set(from.beat, withoutNoise(warp.endTempo()));
  return std::move(steps).finish();
}

WarpMap toWarpMap(const TempoMap& map) {
  std::vector<WarpMarker> markers{{Beats(0), ClipSeconds(0)}};
  Beats beat(0);
  while (const auto corner = map.nextCorner(beat)) {
    beat = *corner;
    addChords(map, beat, markers);
  }
  return WarpMap(std::move(markers), map.tempoAt(beat));
}

}  // namespace tactus::formats
