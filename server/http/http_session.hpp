#pragma once

#include <memory>

#include "server/http/commons.hpp"
#include "server/stream/listener.hpp"

namespace tactus::server::http {

/// Serves requests on a new connection, one at a time, until it ends or becomes a WebSocket.
void serveHttp(const std::shared_ptr<Commons>& commons, Listener::Socket socket,
               const Endpoint& peer);

}  // namespace tactus::server::http
