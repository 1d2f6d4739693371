#pragma once

#include <cstddef>

#include <tactus/units.hpp>

#include "lib/clock/floor_line.hpp"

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

 private:
  /// Callbacks in a row that were all too late for jitter.
  struct LateStreak {
    int count = 0;
    double since = 0;
    double lateness = 0;  ///< Of the latest.
    int steady = 0;       ///< How many of the latest were about as late as the one before.
  };

  bool hasSlipped(double lateness, double blockSeconds, bool xrun);
  void restartAt(LocalTime now);
  void noteJitter(double lateness);

  // Positions are in seconds of the card's clock since origin_, and lags in seconds of the host's.
  double sampleRate_;
  LocalTime origin_;
  double frames_ = 0;
  FloorLine floor_;  ///< Host time less card time, for a punctual callback.
  double lag_ = 0;   ///< The same as it is handed out: it glides toward floor_.
  double jitter_;    ///< The median lateness.
  LateStreak streak_;
  double suspectUntil_ = 0;  ///< An xrun was reported not long before this position.
  Nanoseconds latency_{0};
  bool running_ = false;
};

}  // namespace tactus
