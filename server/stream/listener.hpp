#pragma once

#include <functional>
#include <utility>

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ip/v6_only.hpp>
#include <tactus/error.hpp>

#include "proto/net/address.hpp"
#include "server/runtime/event_loop.hpp"

namespace tactus::server {

/// Accepts TCP connections on one endpoint.
class Listener {
 public:
  using Socket = boost::asio::ip::tcp::socket;
  using Accepted = std::function<void(Socket socket, const Endpoint& peer)>;

  /// Throws Error, naming `flag` as the way to choose another port.
  Listener(EventLoop& loop, const Endpoint& local, const std::string& flag, Accepted accepted)
      : loop_(loop),
        acceptor_(loop.context()),
        accepted_(std::move(accepted)),
        retry_(loop.makeAlarm([this] { accept(); })) {
    sockaddr_storage address{};
    boost::asio::ip::tcp::endpoint endpoint;
    const socklen_t length = local.toSockaddr(address);
    std::memcpy(endpoint.data(), &address, length);
    try {
      acceptor_.open(endpoint.protocol());
      acceptor_.set_option(Socket::reuse_address(true));
      if (local.address.isV6()) acceptor_.set_option(boost::asio::ip::v6_only(true));
      acceptor_.bind(endpoint);
      acceptor_.listen();
    } catch (const boost::system::system_error& fault) {
      throw Error(ErrorCode::kUnavailable, "cannot listen on TCP " + local.toString() + ": " +
                                               fault.code().message() + "; choose another " + flag +
                                               " or --listen address");
    }
    accept();
  }

 private:
  void accept() {
    acceptor_.async_accept(peer_, [this](boost::system::error_code fault, Socket socket) {
      if (fault == boost::asio::error::operation_aborted) return;
      // Out of file descriptors, most likely, and trying again at once would only spin.
      if (fault) return retry_->set(loop_.now() + std::chrono::milliseconds(100));
      const Endpoint peer = Endpoint::fromSockaddr(peer_.data());
      accept();
      socket.set_option(boost::asio::ip::tcp::no_delay(true), fault);
      keepAlive(socket);
      accepted_(std::move(socket), peer);
    });
  }

  /// So that a host that vanishes gives up its place within a minute.
  static void keepAlive(Socket& socket) {
    const auto set = [fd = socket.native_handle()](int level, int option, int value) {
      setsockopt(fd, level, option, &value, sizeof value);
    };
    set(SOL_SOCKET, SO_KEEPALIVE, 1);
#ifdef __linux__
    set(IPPROTO_TCP, TCP_KEEPIDLE, 20);
    set(IPPROTO_TCP, TCP_KEEPINTVL, 10);
    set(IPPROTO_TCP, TCP_USER_TIMEOUT, 60'000);
#endif
  }

  EventLoop& loop_;
  boost::asio::ip::tcp::acceptor acceptor_;
  boost::asio::ip::tcp::endpoint peer_;
  Accepted accepted_;
  std::unique_ptr<Alarm> retry_;
};

}  // namespace tactus::server
