#pragma once

// Between the two forms of timing: tempos at beats, and beats at seconds.

#include <vector>

#include <tactus/tempo_map.hpp>
#include <tactus/warp_map.hpp>

#include "lib/formats/import.hpp"

namespace tactus::formats {

inline double bpmOf(Beats beats, double seconds) {
  return beats.value * kSecondsPerMinute / seconds;
}
inline double secondsOf(Beats beats, double bpm) { return beats.value * kSecondsPerMinute / bpm; }
inline Beats beatsOf(double seconds, double bpm) {
  return Beats(seconds * bpm / kSecondsPerMinute);
}

/// Builds a map from tempos that each hold until the next. They must come in order of beat.
class TempoSteps {
 public:
  /// Replaces a tempo at the same beat, and adds nothing if the tempo does not change.
  void set(Beats beat, double bpm);
  TempoMap finish() &&;

 private:
  double initialBpm_ = kDefaultBpm;
  std::vector<TempoMarker> markers_;
};

/// A warp map whose first tempo also holds before the first marker, as it does in other programs.
WarpMap extendedBackwards(std::vector<WarpMarker> markers, double endBpm);

/// Steps that keep the distance of every marker from beat 0.
TempoMap toTempoMap(const WarpMap& warp, Report& report);

/// Markers on every corner of the map, and within 0.05 ms of it along its ramps.
WarpMap toWarpMap(const TempoMap& map);

}  // namespace tactus::formats
