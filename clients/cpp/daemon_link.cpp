#include "clients/cpp/daemon_link.hpp"

#include <algorithm>

#include <boost/asio/write.hpp>
#include <fcntl.h>

namespace tactus {
namespace {

using namespace std::chrono_literals;

/// The kernel waits a whole second to repeat a lost SYN, so the first attempts give up sooner.
constexpr Nanoseconds kFirstDialTimeout = 250ms;
constexpr Nanoseconds kLongestDialTimeout = 2s;
constexpr Nanoseconds kFirstPause = 20ms;
constexpr Nanoseconds kLongestPause = 500ms;
/// A connection that ends sooner counts as a failure, so that a refusal is not retried in a rush.
constexpr Nanoseconds kLastingConnection = 1s;
/// Between these the thread's other work gets a turn.
constexpr int kPacketsAtOnce = 64;

Nanoseconds backOff(Nanoseconds first, Nanoseconds longest, unsigned failures) {
  for (; failures > 0 && first < longest; --failures) first += first / 2;
  return std::min(first, longest);
}

}  // namespace

DaemonLink::DaemonLink(boost::asio::io_context& io, HostPort server, Events events)
    : server_(std::move(server)),
      events_(std::move(events)),
      resolver_(io),
      timer_(io),
      stream_(io),
      udpReady_(io) {
  resolve();
}

void DaemonLink::sendFrame(const std::string& frame) {
  if (!connectedAt_) return;
  waiting_ += frame;
  if (writing_.empty()) write();
}

void DaemonLink::sendPacket(const std::string& packet) {
  if (udp_) udp_->send(packet, target_);
}

void DaemonLink::reconnect() {
  const bool lasted =
      connectedAt_ && std::chrono::steady_clock::now() - *connectedAt_ > kLastingConnection;
  failures_ = lasted ? 0 : failures_ + 1;
  endAttempt();
  timer_.expires_after(backOff(kFirstPause, kLongestPause, failures_));
  // The name server may be what is down, so the last address is tried before it is asked again.
  timer_.async_wait(inThisAttempt([this, lasted](const Fault&) {
    if (lasted) return dial(0, "");
    resolve();
  }));
}

void DaemonLink::endAttempt() {
  ++attempt_;
  if (connectedAt_) {
    // Unsent requests must not trickle in after their retries, or after the caller has given up.
    Fault ignored;
    stream_.set_option(Tcp::socket::linger(true, 0), ignored);
  }
  stream_ = Tcp::socket(stream_.get_executor());
  connectedAt_.reset();
  writing_.clear();
  waiting_.clear();
}

void DaemonLink::resolve() {
  const auto onResolved = [this](const Fault& fault, const Tcp::resolver::results_type& found) {
    if (!fault) addresses_.assign(found.begin(), found.end());
    dial(0, fault.message());
  };
  resolver_.async_resolve(server_.host, std::to_string(server_.port),
                          Tcp::resolver::numeric_service, inThisAttempt(onResolved));
}

void DaemonLink::dial(std::size_t index, const std::string& lastFault) {
  if (index >= addresses_.size()) {
    return fail("cannot reach tactusd at " + server_.toString() + " (" + lastFault +
                "); start it, or check the address");
  }
  endAttempt();
  try {
    aimPacketsAt(Endpoint::fromSockaddr(addresses_[index].data()));
  } catch (const std::exception& error) {
    return dial(index + 1, error.what());
  }
  timer_.expires_after(backOff(kFirstDialTimeout, kLongestDialTimeout, failures_));
  timer_.async_wait(inThisAttempt([this, index](const Fault&) {
    if (!connectedAt_) dial(index + 1, "no answer");
  }));
  stream_.async_connect(addresses_[index], inThisAttempt([this, index](const Fault& fault) {
                          if (fault) return dial(index + 1, fault.message());
                          std::swap(addresses_[0], addresses_[index]);
                          connectedAt_ = std::chrono::steady_clock::now();
                          Fault ignored;
                          stream_.set_option(Tcp::no_delay(true), ignored);
                          fcntl(stream_.native_handle(), F_SETFD, FD_CLOEXEC);
                          read();
                          events_.onConnected();
                        }));
}

void DaemonLink::fail(const std::string& text) {
  reconnect();
  events_.onDisconnected(Error(ErrorCode::kUnavailable, text));
}

void DaemonLink::read() {
  const auto onRead = [this](const Fault& fault, std::size_t size) {
    if (fault) {
      return fail("lost tactusd at " + server_.toString() + " (" + fault.message() +
                  "); reconnecting");
    }
    const unsigned attempt = attempt_;
    events_.onBytes({incoming_.data(), size});
    if (attempt == attempt_) read();
  };
  stream_.async_read_some(boost::asio::buffer(incoming_), inThisAttempt(onRead));
}

/// A failed write is left for the read to report, after whatever the daemon said last.
void DaemonLink::write() {
  writing_ = std::exchange(waiting_, {});
  boost::asio::async_write(stream_, boost::asio::buffer(writing_),
                           inThisAttempt([this](const Fault& fault, std::size_t) {
                             writing_.clear();
                             if (!fault && !waiting_.empty()) write();
                           }));
}

void DaemonLink::aimPacketsAt(const Endpoint& target) {
  target_ = target;
  const Address local = target.address.isLoopback() ? target.address : target.address.any();
  if (udp_ && udp_->local().address == local) return;
  udpReady_.close();
  udp_.emplace(Endpoint{local, 0});
  udpReady_.assign(fcntl(udp_->fd(), F_DUPFD_CLOEXEC, 0));
  awaitPackets();
}

void DaemonLink::awaitPackets() {
  udpReady_.async_wait(boost::asio::posix::descriptor_base::wait_read, [this](const Fault& fault) {
    if (fault || !udp_) return;
    for (int count = 0; count < kPacketsAtOnce; ++count) {
      const std::optional<UdpPacket> packet = udp_->receive();
      if (!packet) break;
      // A wildcard reaches this host, which answers from an address of its choosing.
      const bool fromHost = target_.address.isAny() || packet->from.address == target_.address;
      if (fromHost && packet->from.port == target_.port) events_.onPacket(*packet);
    }
    awaitPackets();
  });
}

}  // namespace tactus
