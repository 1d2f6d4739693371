#include "clients/cpp/daemon_clock.hpp"

#include <algorithm>

namespace tactus {
namespace {

using namespace std::chrono_literals;

constexpr Nanoseconds kTaiTolerance = 100us;
/// On TAI, probes only keep watch.
constexpr Nanoseconds kTaiProbeInterval = 1s;

}  // namespace

void DaemonClock::add(std::uint64_t id, const ProbeExchange& exchange,
                      const std::optional<ClockMapping>& tai, LocalTime now) {
  if (id != id_) {
    id_ = id;
    follower_ = ClockFollower();
    shift_.reset();
    taiFault_.reset();
    onTai_ = false;
  }
  if (!follower_.add(exchange, now) || follower_.quality(now).state == LockState::kLocking) return;

  ClockMapping next = tai ? judgeTai(*tai, now) : follower_.mapping();
  const bool first = !shift_;
  if (first) shift_ = mapped_ ? mapping_.toServer(now) - next.toServer(now) : 0ns;
  next.server += *shift_;
  // The follower's own mapping never jumps, but a change between it and TAI would.
  const bool near =
      std::chrono::abs(next.toServer(now) - mapping_.toServer(now)) < kLargestSlewedError;
  mapping_ = tai && !first && near ? slewToward(mapping_, next) : next;
  mapped_ = true;
}

/// Returns `tai`, or what the probes say if they prove it wrong.
ClockMapping DaemonClock::judgeTai(const ClockMapping& tai, LocalTime now) {
  const ClockMapping& probed = follower_.mapping();
  const Nanoseconds proven = follower_.check(tai.toServer(now), now).atLeast;
  if (proven == 0ns) taiFault_.reset();
  if (proven > kTaiTolerance) taiFault_ = tai.toServer(now) - probed.toServer(now);
  onTai_ = !taiFault_;
  const ClockMapping& source = onTai_ ? tai : probed;
  return {now, source.toServer(now), source.drift};
}

Nanoseconds DaemonClock::onProbeSent(Nanoseconds least) {
  return follower_.onProbeSent(onTai_ ? std::max(least, kTaiProbeInterval) : least);
}

std::optional<Nanoseconds> DaemonClock::shiftOf(std::uint64_t id) const {
  return id == id_ ? shift_ : std::nullopt;
}

ClockQuality DaemonClock::quality(LocalTime now) const {
  ClockQuality quality = follower_.quality(now);
  if (shift_) quality.errorBound = follower_.check(mapping_.toServer(now) - *shift_, now).atMost;
  return quality;
}

}  // namespace tactus
