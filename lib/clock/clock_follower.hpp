#pragma once

#include "lib/clock/clock_mapping.hpp"
#include "lib/clock/clock_quality.hpp"
#include "lib/clock/exchange.hpp"

namespace tactus {

/// Learns the daemon's clock from probes: says when to send them, and turns their answers into a
/// mapping that never jumps once locked. It does no I/O and reads no clock.
///
/// For one ordinary thread; hand copies of mapping() to the audio thread. When the daemon's clock
/// id changes, start again with a new ClockFollower.
class ClockFollower {
 public:
  /// Takes an answered probe. Late, repeated and impossible ones do no harm. Returns whether
  /// mapping() changed.
  bool add(const ProbeExchange& exchange);

  /// How long to wait after a probe sent at `now`: short at first, and on a noisy network.
  Nanoseconds probeInterval(LocalTime now) const;

  /// Fit to play by once quality() has left LockState::kLocking.
  const ClockMapping& mapping() const;

  ClockQuality quality(LocalTime now) const;
};

}  // namespace tactus
