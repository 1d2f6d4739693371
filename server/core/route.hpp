#pragma once

#include <optional>
#include <string_view>

#include "proto/net/udp_socket.hpp"

namespace tactus::server {

/// The way to a UDP peer. Packets leave from the address that the peer wrote to, or a firewall
/// or a NAT between us would drop them.
struct Route {
  const UdpSocket* socket = nullptr;
  Endpoint peer;
  Address source;
  /// Where the ports that the peer names are, if a proxy hides its own address.
  std::optional<Address> behindProxy{};

  void send(std::string_view bytes) const { socket->send(bytes, peer, source); }
  Route withPort(std::uint16_t port) const {
    return {socket, {behindProxy.value_or(peer.address), port}, source};
  }
};

}  // namespace tactus::server
