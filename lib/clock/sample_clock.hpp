#pragma once

#include <array>
#include <cstddef>

#include <tactus/units.hpp>

namespace tactus {

/// When one block of audio is heard, on the host's clock.
struct BlockTime {
  LocalTime start;  ///< Of the first frame. The previous block's `end`, unless `jumped`.
  LocalTime end;    ///< Of the frame after the last.
  bool jumped;      ///< The first block, or frames were lost, or the latency changed.
};

/// Fits a sound card's clock against the host's, from the times at which its callbacks run.
///
/// A callback can run late but never early, so the card's clock is the line under the callback
/// times. Lost frames show as callbacks that stay late, whether or not the driver reports them.
/// For the audio thread alone: nothing here locks or allocates.
class SampleClock {
 public:
  explicit SampleClock(double sampleRate);

  /// Call first in every callback. `latency` runs from a punctual callback to its first frame being
  /// heard: what the driver reports plus what the user set. `xrun` is the driver's report.
  BlockTime onBlock(LocalTime now, std::size_t frames, Nanoseconds latency, bool xrun);

  /// Positive if the card runs faster than its nominal rate.
  double driftPpm() const;
};

}  // namespace tactus
