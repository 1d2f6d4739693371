#include "server/core/services.hpp"

#include <algorithm>

#include <tactus/horizon_fit.hpp>

#include "proto/timeline_codec.hpp"

namespace tactus::server {

using std::chrono_literals::operator""ms;

pb::Echo Services::echo(const pb::Probe& probe, ServerTime received, std::uint64_t revision) const {
  // Locked followers share this many probes a second between them.
  constexpr double kProbesASecond = 5000;
  pb::Echo out;
  out.set_tag(probe.tag());
  out.set_clock_id(identity.clockId);
  out.set_tai(identity.clock.kind() == ClockKind::kTai);
  out.set_run_id(identity.runId);
  out.set_revision(revision);
  out.set_min_interval_ns(fromSeconds(followers.sessions() / kProbesASecond).count());
  out.set_received_ns(proto::encode(received));
  out.set_sent_ns(identity.clock.now().count());
  return out;
}

Horizon horizonAt(const Timeline& timeline, ServerTime now) {
  constexpr Nanoseconds kLag = 20ms;
  return fitHorizon(timeline, now - kLag, kHorizonLength + kLag);
}

ServerTime nextHorizonTime(const Horizon& sent, ServerTime now) {
  // Two in a row may be lost before a client runs off the end.
  return now + std::clamp<Nanoseconds>((sent.end - now) / 3, 10ms, 500ms);
}

}  // namespace tactus::server
