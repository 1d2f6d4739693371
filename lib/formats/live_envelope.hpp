#pragma once

// Live's tempo automation, as it is drawn and as it is played.

#include <optional>
#include <vector>

#include <tactus/tempo_map.hpp>

namespace tactus::formats {

/// The inner control points of a cubic Bézier from (0, 0) to (1, 1): x is the part of a segment's
/// beats that has passed, and y the part of its change in tempo.
struct Bezier {
  double x1, y1, x2, y2;

  double yAt(double x) const;
};

struct EnvelopePoint {
  Beats beat;
  double bpm;
  /// Bends the line to the next point.
  std::optional<Bezier> curve{};
};

/// In order of beat, from beat 0. Two points at one beat are a jump.
using Envelope = std::vector<EnvelopePoint>;

/// As Live plays it: the envelope is read at the start of each 16th, and that tempo is held.
TempoMap steppedTempo(const Envelope& envelope);

/// As Live draws it.
TempoMap smoothTempo(const Envelope& envelope);

}  // namespace tactus::formats
