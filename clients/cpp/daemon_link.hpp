#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/steady_timer.hpp>
#include <tactus/error.hpp>

#include "proto/net/udp_socket.hpp"

namespace tactus {

/// A TCP connection to the daemon that is made again whenever it fails, and a UDP socket aimed at
/// the same address. For the thread that runs `io`.
class DaemonLink {
 public:
  struct Events {
    std::function<void()> onConnected;
    std::function<void(const Error&)> onDisconnected;
    std::function<void(std::string_view)> onBytes;
    std::function<void(const UdpPacket&)> onPacket;
  };

  DaemonLink(boost::asio::io_context& io, HostPort server, Events events);

  /// Dropped if there is no connection.
  void sendFrame(const std::string& frame);
  void sendPacket(const std::string& packet);
  /// Closes the connection, with no event, and dials again after a pause.
  void reconnect();

 private:
  using Tcp = boost::asio::ip::tcp;
  using Fault = boost::system::error_code;

  /// Wraps a handler so that it does nothing once the attempt that it belongs to is over.
  template <typename Handler>
  auto inThisAttempt(Handler handler) {
    return [this, attempt = attempt_, handler](const Fault& fault, const auto&... results) {
      if (attempt == attempt_) handler(fault, results...);
    };
  }

  void endAttempt();
  void resolve();
  void dial(std::size_t index, const std::string& lastFault);
  void fail(const std::string& text);
  void read();
  void write();
  void aimPacketsAt(const Endpoint& target);
  void awaitPackets();

  HostPort server_;
  Events events_;
  Tcp::resolver resolver_;
  std::vector<Tcp::endpoint> addresses_;
  boost::asio::steady_timer timer_;
  unsigned attempt_ = 0;
  unsigned failures_ = 0;  ///< Since there was last a connection that lasted.

  Tcp::socket stream_;
  std::optional<std::chrono::steady_clock::time_point> connectedAt_;
  std::array<char, 1 << 16> incoming_{};
  std::string writing_;
  std::string waiting_;

  Endpoint target_;
  std::optional<UdpSocket> udp_;
  boost::asio::posix::stream_descriptor udpReady_;
};

}  // namespace tactus
