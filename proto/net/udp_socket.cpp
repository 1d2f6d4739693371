#define __APPLE_USE_RFC_3542  // macOS hides IPV6_RECVPKTINFO without it.
#include "proto/net/udp_socket.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <system_error>

#include <fcntl.h>
#include <net/if.h>
#include <netinet/in.h>
#include <sys/time.h>
#include <tactus/error.hpp>
#include <unistd.h>

#ifdef __linux__
#include <linux/errqueue.h>
#endif

namespace tactus {
namespace {

constexpr std::size_t kLargestPacket = 65536;
/// Room for a burst to or from thousands of peers. The system may grant less.
constexpr int kBufferBytes = 4 << 20;
/// An error caused by an earlier packet fails the next call, whatever that is, once.
constexpr int kAttempts = 4;
/// From the kernel's stamp until the packet can be read.
constexpr std::chrono::milliseconds kLongestHandOver{10};

/// A msghdr with the storage that it points to.
struct Message {
  Message(const char* data, std::size_t size) : payload{const_cast<char*>(data), size} {
    header.msg_name = &peer;
    header.msg_namelen = sizeof peer;
    header.msg_iov = &payload;
    header.msg_iovlen = 1;
    header.msg_control = control.data();
    header.msg_controllen = control.size();
  }
  Message(const Message&) = delete;
  Message& operator=(const Message&) = delete;

  Endpoint endpoint() const {
    return Endpoint::fromSockaddr(reinterpret_cast<const sockaddr*>(&peer));
  }

  template <typename Item>
  std::optional<Item> find(int level, int type) {
    for (cmsghdr* entry = CMSG_FIRSTHDR(&header); entry; entry = CMSG_NXTHDR(&header, entry)) {
      if (entry->cmsg_level != level || entry->cmsg_type != type) continue;
      Item item{};
      std::memcpy(&item, CMSG_DATA(entry), sizeof item);
      return item;
    }
    return std::nullopt;
  }

  template <typename Item>
  void attach(int level, int type, const Item& item) {
    cmsghdr* entry = CMSG_FIRSTHDR(&header);
    entry->cmsg_level = level;
    entry->cmsg_type = type;
    entry->cmsg_len = CMSG_LEN(sizeof item);
    std::memcpy(CMSG_DATA(entry), &item, sizeof item);
    header.msg_controllen = CMSG_SPACE(sizeof item);
  }

  msghdr header{};
  iovec payload;
  sockaddr_storage peer{};
  alignas(cmsghdr) std::array<char, 256> control{};
};

template <typename Value>
bool setOption(int fd, int level, int name, const Value& value) {
  return setsockopt(fd, level, name, &value, sizeof value) == 0;
}

bool wouldBlock() { return errno == EAGAIN; }

void configure(int fd, bool v6) {
  fcntl(fd, F_SETFL, O_NONBLOCK);
  fcntl(fd, F_SETFD, FD_CLOEXEC);
  setOption(fd, SOL_SOCKET, SO_TIMESTAMP, 1);
  setOption(fd, SOL_SOCKET, SO_RCVBUF, kBufferBytes);
  setOption(fd, SOL_SOCKET, SO_SNDBUF, kBufferBytes);
  if (v6) {
    setOption(fd, IPPROTO_IPV6, IPV6_V6ONLY, 1);
    setOption(fd, IPPROTO_IPV6, IPV6_RECVPKTINFO, 1);
  } else {
    setOption(fd, IPPROTO_IP, IP_PKTINFO, 1);
  }
}

Address destinationOf(Message& message, const Address& bound) {
  if (!bound.isAny()) return bound;
  if (const auto info = message.find<in_pktinfo>(IPPROTO_IP, IP_PKTINFO)) {
    return Address({reinterpret_cast<const std::uint8_t*>(&info->ipi_spec_dst), sizeof(in_addr)});
  }
  if (const auto info = message.find<in6_pktinfo>(IPPROTO_IPV6, IPV6_PKTINFO)) {
    const Address address(info->ipi6_addr.s6_addr);
    if (!address.isMulticast()) return address;
  }
  return bound;
}

void setSource(Message& message, const Address& source) {
  if (source.isV6()) {
    in6_pktinfo info{};
    std::memcpy(&info.ipi6_addr, source.bytes().data(), sizeof info.ipi6_addr);
    message.attach(IPPROTO_IPV6, IPV6_PKTINFO, info);
  } else {
    in_pktinfo info{};
    std::memcpy(&info.ipi_spec_dst, source.bytes().data(), sizeof info.ipi_spec_dst);
    message.attach(IPPROTO_IP, IP_PKTINFO, info);
  }
}

[[noreturn]] void refuseToBind(const Endpoint& local, int cause) {
  const bool busy = cause == EADDRINUSE;
  throw Error(busy ? ErrorCode::kExists : ErrorCode::kUnavailable,
              "Cannot listen on UDP " + local.toString() + ": " +
                  std::generic_category().message(cause) +
                  (busy ? ". Stop the program that has the port, or choose another."
                        : ". Choose an address of this host, and a port over 1023."));
}

}  // namespace

UdpSocket::UdpSocket(const Endpoint& local, HostClock clock)
    : fd_(socket(local.address.isV6() ? AF_INET6 : AF_INET, SOCK_DGRAM, 0)),
      clock_(clock),
      emptyAt_(clock.now()),
      aheadWhenEmpty_(clock.aheadOfWallClock()),
      buffer_(kLargestPacket) {
  if (fd_ < 0) refuseToBind(local, errno);
  configure(fd_, local.address.isV6());
  sockaddr_storage storage{};
  socklen_t size = local.toSockaddr(storage);
  auto* name = reinterpret_cast<sockaddr*>(&storage);
  if (bind(fd_, name, size) != 0 || getsockname(fd_, name, &size) != 0) {
    const int cause = errno;
    close(fd_);
    refuseToBind(local, cause);
  }
  local_ = Endpoint::fromSockaddr(name);
}

UdpSocket::~UdpSocket() { close(fd_); }

std::optional<UdpPacket> UdpSocket::receive() {
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    Message message(buffer_.data(), buffer_.size());
    const ssize_t size = recvmsg(fd_, &message.header, 0);
    if (size < 0 && wouldBlock()) {
      emptyAt_ = clock_.now();
      aheadWhenEmpty_ = clock_.aheadOfWallClock();
      break;
    }
    if (size < 0) continue;
    const auto stamp = message.find<timeval>(SOL_SOCKET, SCM_TIMESTAMP);
    // The stamp is rounded down to a microsecond, so one more keeps it from being early.
    const Nanoseconds arrival = stamp ? arrivalOf(std::chrono::seconds(stamp->tv_sec) +
                                                  std::chrono::microseconds(stamp->tv_usec + 1))
                                      : clock_.now();
    return UdpPacket{{buffer_.data(), static_cast<std::size_t>(size)},
                     message.endpoint(),
                     destinationOf(message, local_.address),
                     arrival};
  }
  return std::nullopt;
}

// The kernel stamps packets with the wall clock. If that was stepped since the queue was last
// empty, the stamp may be from either side of the step, and only the later reading is safe.
Nanoseconds UdpSocket::arrivalOf(Nanoseconds wallStamp) const {
  const Nanoseconds ahead = std::max(aheadWhenEmpty_, clock_.aheadOfWallClock());
  const Nanoseconds arrival = wallStamp + ahead;
  // Far too early a stamp is from some other wall clock than ours, as in a sandbox.
  const Nanoseconds now = clock_.now();
  return arrival < emptyAt_ - kLongestHandOver ? now : std::min(arrival, now);
}

bool UdpSocket::send(std::string_view bytes, const Endpoint& to, const Address& source) const {
  Message message(bytes.data(), bytes.size());
  message.header.msg_namelen = to.toSockaddr(message.peer);
  if (source.isAny() || source == local_.address) {
    message.header.msg_control = nullptr;
    message.header.msg_controllen = 0;
  } else {
    setSource(message, source);
  }
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    if (sendmsg(fd_, &message.header, 0) >= 0) return true;
    if (wouldBlock()) break;
  }
  return false;
}

#ifdef __linux__
void UdpSocket::reportClosedPorts() {
  const bool v6 = local_.address.isV6();
  setOption(fd_, v6 ? IPPROTO_IPV6 : IPPROTO_IP, v6 ? IPV6_RECVERR : IP_RECVERR, 1);
}

std::optional<Endpoint> UdpSocket::nextClosedPort() {
  const bool v6 = local_.address.isV6();
  for (;;) {
    Message message(nullptr, 0);
    if (recvmsg(fd_, &message.header, MSG_ERRQUEUE) < 0) return std::nullopt;
    const auto error = v6 ? message.find<sock_extended_err>(IPPROTO_IPV6, IPV6_RECVERR)
                          : message.find<sock_extended_err>(IPPROTO_IP, IP_RECVERR);
    if (error && error->ee_errno == ECONNREFUSED) return message.endpoint();
  }
}
#else
void UdpSocket::reportClosedPorts() {}
std::optional<Endpoint> UdpSocket::nextClosedPort() { return std::nullopt; }
#endif

void UdpSocket::setMulticast(int hops, const std::string& interface) {
  const int index = interface.empty() ? 0 : static_cast<int>(if_nametoindex(interface.c_str()));
  if (index == 0 && !interface.empty()) {
    throw Error(ErrorCode::kNotFound,
                "There is no network interface '" + interface + "'. `ip link` lists them.");
  }
  ip_mreqn v4Interface{};
  v4Interface.imr_ifindex = index;
  const bool accepted = local_.address.isV6()
                            ? setOption(fd_, IPPROTO_IPV6, IPV6_MULTICAST_HOPS, hops) &&
                                  setOption(fd_, IPPROTO_IPV6, IPV6_MULTICAST_IF, index)
                            : setOption(fd_, IPPROTO_IP, IP_MULTICAST_TTL, hops) &&
                                  setOption(fd_, IPPROTO_IP, IP_MULTICAST_IF, v4Interface);
  if (!accepted) {
    throw Error(ErrorCode::kRange, "Cannot multicast over " + std::to_string(hops) +
                                       " hops. Choose from 0 to 255, on an interface that is up.");
  }
}

}  // namespace tactus
