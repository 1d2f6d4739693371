#pragma once

#include <tactus/horizon.hpp>

#include "server/access/access.hpp"
#include "server/core/conductor.hpp"
#include "server/core/dispatcher.hpp"
#include "server/core/followers.hpp"
#include "server/core/identity.hpp"
#include "server/core/metrics.hpp"

namespace tactus::server {

/// What every front end works with.
struct Services {
  /// The song's thread. The conductor and the dispatcher belong to it; the rest is thread-safe.
  Scheduler& songThread;
  Conductor& conductor;
  Dispatcher& dispatcher;
  const Identity& identity;
  const Access& access;
  Followers& followers;
  Metrics& metrics;

  /// Answers a probe that arrived at `received`, while the song was at `revision`.
  pb::Echo echo(const pb::Probe& probe, ServerTime received, std::uint64_t revision) const;
};

/// The horizon to send at `now`. It starts a little before, for clients that lag.
Horizon horizonAt(const Timeline& timeline, ServerTime now);
/// When to send the next, if nothing changes.
ServerTime nextHorizonTime(const Horizon& sent, ServerTime now);

}  // namespace tactus::server
