#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "proto/net/address.hpp"
#include "proto/net/host_clock.hpp"

namespace tactus {

struct UdpPacket {
  std::string_view bytes;  ///< Valid until the socket's next receive().
  Endpoint from;
  Address to;  ///< The address of ours that a reply should leave from.
  /// On the socket's clock, from the kernel's timestamp. It may be late, but is never early.
  Nanoseconds arrival{0};
};

/// A non-blocking UDP socket that knows when each packet arrived, however late it is read.
///
/// send() is thread-safe; the rest is for one thread. A socket serves one address family, so
/// listening on both takes two.
class UdpSocket {
 public:
  /// Binds. Port 0 takes a free one. Throws Error.
  explicit UdpSocket(const Endpoint& local, HostClock clock = HostClock());
  ~UdpSocket();
  UdpSocket(const UdpSocket&) = delete;
  UdpSocket& operator=(const UdpSocket&) = delete;

  /// To wait on. It stays ours: release() or dup() it in an Asio descriptor.
  int fd() const { return fd_; }
  const Endpoint& local() const { return local_; }

  /// The next packet, if one is waiting.
  std::optional<UdpPacket> receive();

  /// Sends from `source`, or lets the system choose if that is a wildcard. False if the packet was
  /// dropped for want of a route or of buffer space.
  bool send(std::string_view bytes, const Endpoint& to, const Address& source = {}) const;

  /// Starts collecting reports of closed ports (on Linux only). They wake whoever waits on fd()
  /// and take up receive buffer, so call nextClosedPort() until it runs dry on every wake.
  void reportClosedPorts();
  /// A destination that answered one of our packets with "port unreachable".
  std::optional<Endpoint> nextClosedPort();

  /// How many routers multicast may cross, and the interface it leaves by: a name such as "eth0",
  /// or empty to follow the routing table. Throws Error.
  void setMulticast(int hops, const std::string& interface);

 private:
  Nanoseconds arrivalOf(Nanoseconds wallStamp) const;

  int fd_;
  Endpoint local_;
  HostClock clock_;
  Nanoseconds emptyAt_;         ///< When nothing was last waiting.
  Nanoseconds aheadWhenEmpty_;  ///< clock_ less the wall clock, then.
  std::vector<char> buffer_;
};

}  // namespace tactus
