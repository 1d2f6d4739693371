#pragma once

#include <map>
#include <memory>

#include "server/http/body_claim.hpp"
#include "server/http/router.hpp"
#include "server/stream/stream_session.hpp"

namespace tactus::server::http {

/// What the port's connections share, on the song's thread. Asio may keep a connection until after
/// the server has gone, so a connection's destructor must touch nothing but the counts.
struct Commons {
  Commons(StreamHub& streams, const Router& routes, BodyClaim::Total total)
      : hub(streams), router(routes), arriving(std::move(total)) {}

  StreamHub& hub;
  const Router& router;
  BodyClaim::Total arriving;
  std::map<StreamSession*, std::shared_ptr<StreamSession>> webSockets;

  /// Of connections that are not WebSockets, which the hub counts. The last hold on a connection
  /// may be a worker's.
  std::atomic<std::size_t> connections = 0;
  std::atomic<std::size_t> strangers = 0;
};

}  // namespace tactus::server::http
