#pragma once

#include <cstdint>

#include <tactus/units.hpp>

namespace tactus {

enum class ClockKind {
  kMonotonic,  ///< std::chrono::steady_clock. Stepping the wall clock does not move it.
  kTai,        ///< Atomic time, on which hosts agree if PTP or chrony disciplines them.
};

/// One of this host's clocks. A plain value: safe on any thread.
class HostClock {
 public:
  /// Throws Error if this system lacks that clock.
  explicit HostClock(ClockKind kind = ClockKind::kMonotonic);

  ClockKind kind() const { return kind_; }

  /// Time since the clock's origin. Real-time safe.
  Nanoseconds now() const;

  /// Never 0, and changes only when the origin does: on a reboot, or in another time namespace.
  /// Where the system cannot tell, each process has its own. Reads files.
  std::uint64_t id() const;

  /// This clock less the wall clock, read so that being descheduled does not spoil it.
  Nanoseconds aheadOfWallClock() const;

 private:
  ClockKind kind_;
};

}  // namespace tactus
