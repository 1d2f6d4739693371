#pragma once

#include <memory>

#include <boost/beast/http/message.hpp>

#include "server/http/commons.hpp"
#include "server/stream/listener.hpp"

namespace tactus::server::http {

/// Completes the handshake that `upgrade` began, then carries a StreamSession's messages as JSON.
void serveWebSocket(const std::shared_ptr<Commons>& commons, Listener::Socket socket,
                    const Endpoint& peer, const boost::beast::http::request_header<>& upgrade);

}  // namespace tactus::server::http
