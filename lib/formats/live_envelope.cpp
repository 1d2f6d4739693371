#include "lib/formats/live_envelope.hpp"

#include <algorithm>
#include <cmath>

#include <tactus/fit.hpp>

#include "lib/formats/convert.hpp"

namespace tactus::formats {
namespace {

constexpr Beats kSixteenth(0.25);
/// For each curve, so that a hundred of them stay within 0.1 ms.
constexpr SongSeconds kCurveTolerance(1e-6);
/// Fitting takes time in proportion to the beats. This is nine hours at 120 BPM.
constexpr Beats kMaxCurvedBeats(65536);

double cubic(double first, double second, double t) {
  return 3 * (1 - t) * t * ((1 - t) * first + t * second) + t * t * t;
}

double tempoBetween(const EnvelopePoint& from, const EnvelopePoint& to, Beats beat) {
  const double x = std::clamp((beat - from.beat) / (to.beat - from.beat), 0.0, 1.0);
  return std::lerp(from.bpm, to.bpm, from.curve ? from.curve->yAt(x) : x);
}

Beats firstSixteenthFrom(Beats beat) { return kSixteenth * std::ceil(beat / kSixteenth); }

/// Counted before any is made, since one short line of a file can ask for billions.
void checkStepCount(const Envelope& envelope) {
  double steps = 0;
  for (std::size_t i = 1; i < envelope.size(); ++i) {
    if (envelope[i].bpm == envelope[i - 1].bpm) continue;
    steps += (firstSixteenthFrom(envelope[i].beat) - firstSixteenthFrom(envelope[i - 1].beat)) /
             kSixteenth;
  }
  if (steps <= kMaxMarkers) return;
  throw Error(ErrorCode::kRange, "stepped at each 16th, the ramps need " + decimal(steps) +
                                     " markers, and the limit is " + std::to_string(kMaxMarkers) +
                                     "; --smooth needs one for each ramp");
}

/// Builds a map of ramps and jumps, in order of beat.
class Ramps {
 public:
  explicit Ramps(double initialBpm) : initialBpm_(initialBpm) {}

  /// Where the last marker is already at `marker.beat`, the tempo jumps there.
  void add(const TempoMarker& marker) {
    if (marker.beat <= Beats(0)) {
      initialBpm_ = marker.bpmAfter();
    } else if (markers_.empty() || markers_.back().beat < marker.beat) {
      markers_.push_back(marker);
      checkMarkerCount(markers_.size());
    } else if (markers_.back().bpm == marker.bpmAfter()) {
      markers_.back().jump.reset();
    } else {
      markers_.back().jump = marker.bpmAfter();
    }
  }

  void addCurve(const EnvelopePoint& from, const EnvelopePoint& to) {
    curvedBeats_ += to.beat - from.beat;
    if (curvedBeats_ > kMaxCurvedBeats) {
      throw Error(ErrorCode::kRange, "the tempo curves are past the limit of " +
                                         decimal(kMaxCurvedBeats.value) + " beats in all");
    }
    const TempoMap fit = fitTempo([&](Beats in) { return tempoBetween(from, to, from.beat + in); },
                                  to.beat - from.beat, kCurveTolerance);
    add({from.beat, fit.initialBpm()});
    for (TempoMarker marker : fit.markers()) {
      marker.beat = std::min(from.beat + marker.beat, to.beat);
      add(marker);
    }
    add({to.beat, to.bpm});
  }

  TempoMap finish() && { return TempoMap(initialBpm_, std::move(markers_)); }

 private:
  double initialBpm_;
  std::vector<TempoMarker> markers_;
  Beats curvedBeats_;
};

}  // namespace

double Bezier::yAt(double x) const {
  // With its control points inside the unit square x never falls, so bisection finds the parameter.
  constexpr int kBits = 48;
  if (x <= 0 || x >= 1) return x;
  double t = 0.5;
  double step = 0.25;
  for (int bit = 0; bit < kBits; ++bit, step /= 2) t += cubic(x1, x2, t) < x ? step : -step;
  return cubic(y1, y2, t);
}

TempoMap steppedTempo(const Envelope& envelope) {
  checkStepCount(envelope);
  TempoSteps steps;
  for (std::size_t i = 1; i < envelope.size(); ++i) {
    const EnvelopePoint& from = envelope[i - 1];
    const EnvelopePoint& to = envelope[i];
    for (Beats beat = firstSixteenthFrom(from.beat); beat < to.beat; beat += kSixteenth) {
      steps.set(beat, tempoBetween(from, to, beat));
      if (from.bpm == to.bpm) break;
    }
  }
  steps.set(firstSixteenthFrom(envelope.back().beat), envelope.back().bpm);
  return std::move(steps).finish();
}

TempoMap smoothTempo(const Envelope& envelope) {
  Ramps ramps(envelope.front().bpm);
  for (std::size_t i = 1; i < envelope.size(); ++i) {
    const EnvelopePoint& from = envelope[i - 1];
    const EnvelopePoint& to = envelope[i];
    if (from.bpm == to.bpm || from.beat == to.beat) {
      ramps.add({to.beat, to.bpm});
    } else if (from.curve) {
      ramps.addCurve(from, to);
    } else {
      ramps.add({to.beat, to.bpm, Shape::linear()});
    }
  }
  return std::move(ramps).finish();
}

}  // namespace tactus::formats
