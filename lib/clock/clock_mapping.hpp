#pragma once

// C++11: Bela compiles all of lib/clock.

#include <tactus/units.hpp>

namespace tactus {

/// Server time as a continuous, rising function of local time. Trivially copyable; every method is
/// real-time safe.
///
/// It passes through (local, server) and runs at 1 + drift. For `slewSpan` from there it runs
/// `slew` faster still, which works off an error without a jump.
struct ClockMapping {
  LocalTime local;
  ServerTime server;
  double drift = 0;  ///< Server seconds gained in a local second.
  double slew = 0;
  Nanoseconds slewSpan{0};

  ServerTime toServer(LocalTime time) const;
  LocalTime toLocal(ServerTime time) const;
  /// Server seconds in a local second.
  double rateAt(LocalTime time) const;
};

/// The fastest that a correction runs. A cent of pitch is 578 ppm; the rest is left for the error
/// of the drift estimate.
constexpr double kMaxSlew = 250e-6;

/// Slewing away more than this would take over 40 s, so it is jumped over.
constexpr Nanoseconds kLargestSlewedError = std::chrono::milliseconds(10);

/// A mapping that agrees with `current` at `target.local` and then glides onto `target`.
ClockMapping slewToward(const ClockMapping& current, const ClockMapping& target);

}  // namespace tactus
