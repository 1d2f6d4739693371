#pragma once

#include <vector>

#include <tactus/fit.hpp>

namespace tactus {

/// One point of a tempo function's integral.
struct TempoSample {
  double beat;
  double seconds;
  /// These differ on a step.
  double bpmBefore;
  double bpmAfter;
};

/// Integrates `tempo` from beat 0 to `end`, well within `tolerance` seconds. The samples close in
/// on steps, and lie so near that one ramp from each to the next keeps the tolerance too.
std::vector<TempoSample> sampleTempo(const TempoFunction& tempo, double end, double tolerance);

}  // namespace tactus
