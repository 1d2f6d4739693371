#pragma once

#include <cstdint>
#include <optional>

#include "lib/clock/clock_follower.hpp"

namespace tactus {

/// The daemon's clock on one unbroken axis, through reboots of its host and changes of source.
class DaemonClock {
 public:
  /// Takes an answered probe of the clock `id`. `tai` maps local time to this host's TAI clock, if
  /// the daemon runs on TAI and that is to be used.
  void add(std::uint64_t id, const ProbeExchange& exchange, const std::optional<ClockMapping>& tai,
           LocalTime now);

  /// As ClockFollower::onProbeSent.
  Nanoseconds onProbeSent(Nanoseconds least);

  /// What puts times of the clock `id` on the axis. Empty unless that clock is the one followed.
  std::optional<Nanoseconds> shiftOf(std::uint64_t id) const;

  /// While a new clock is being learned, this runs on as it was.
  const ClockMapping& mapping() const { return mapping_; }
  ClockQuality quality(LocalTime now) const;

  /// How far this host's TAI is ahead of the daemon's, if probes prove that they disagree.
  std::optional<Nanoseconds> taiFault() const { return taiFault_; }

 private:
  ClockMapping judgeTai(const ClockMapping& tai, LocalTime now);

  std::uint64_t id_ = 0;
  ClockFollower follower_;
  std::optional<Nanoseconds> shift_;
  ClockMapping mapping_;
  bool mapped_ = false;
  bool onTai_ = false;
  std::optional<Nanoseconds> taiFault_;
};

}  // namespace tactus
