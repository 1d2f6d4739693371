#pragma once

#include <tactus/units.hpp>

namespace tactus {

enum class LockState {
  kLocking,       ///< Still learning the daemon's clock. The mapping may jump.
  kLocked,        ///< Probes are answered, and errors are slewed away.
  kFreewheeling,  ///< Probes go unanswered; running on at the last known drift.
};

/// How well the daemon's clock is known at one instant.
struct ClockQuality {
  LockState state = LockState::kLocking;
  Nanoseconds roundTrip{0};  ///< The median of recent probes.
  double driftPpm = 0;       ///< Positive if the local clock runs fast.
  /// The error is no more than this, however unequal the two directions of the path are. Hence it
  /// is never under half the shortest round trip.
  Nanoseconds errorBound{0};
};

}  // namespace tactus
