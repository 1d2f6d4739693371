#include "clients/bela/follow/socket.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <memory>

#include <netdb.h>
#include <poll.h>
#include <sys/socket.h>
#include <tactus/error.hpp>
#include <unistd.h>

#include "clients/bela/follow/pace.hpp"

namespace tactus {
namespace bela {
namespace {

constexpr std::size_t kLongestPacket = 2048;

/// How long ago the kernel took the packet in. It stamps packets by the wall clock.
Nanoseconds ageOf(msghdr& header) {
  const cmsghdr* control = CMSG_FIRSTHDR(&header);
  if (control == nullptr || control->cmsg_type != SCM_TIMESTAMPNS) return Nanoseconds(0);
  timespec stamp{};
  std::memcpy(&stamp, CMSG_DATA(control), sizeof stamp);
  const Nanoseconds arrival = std::chrono::seconds(stamp.tv_sec) + Nanoseconds(stamp.tv_nsec);
  const Nanoseconds now = std::chrono::system_clock::now().time_since_epoch();
  return std::max(Nanoseconds(0), now - arrival);
}

}  // namespace

void Socket::open(const std::string& host, int port) {
  addrinfo hints{};
  hints.ai_socktype = SOCK_DGRAM;
  addrinfo* found = nullptr;
  if (const int failure = getaddrinfo(host.c_str(), std::to_string(port).c_str(), &hints, &found)) {
    throw Error(ErrorCode::kNotFound, "cannot find the host '" + host + "' (" +
                                          gai_strerror(failure) +
                                          "); check `server` in tactus.txt");
  }
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> addresses(found, freeaddrinfo);
  std::string cause;
  for (const addrinfo* address = found; address != nullptr; address = address->ai_next) {
    close();
    descriptor_ = socket(address->ai_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (isOpen() && connect(descriptor_, address->ai_addr, address->ai_addrlen) == 0) {
      const int on = 1;
      setsockopt(descriptor_, SOL_SOCKET, SO_TIMESTAMPNS, &on, sizeof on);
      return;
    }
    cause = std::strerror(errno);
  }
  close();
  throw Error(ErrorCode::kUnavailable,
              "cannot reach " + host + " (" + cause + "); check the board's network");
}

void Socket::close() {
  if (isOpen()) ::close(descriptor_);
  descriptor_ = -1;
}

void Socket::send(const Message& message) {
  if (!isOpen()) return;
  const std::string packet = encode(message);
  if (::send(descriptor_, packet.data(), packet.size(), 0) >= 0) return;
  if (errno == ENETUNREACH || errno == EINVAL || errno == EADDRNOTAVAIL) close();
}

bool Socket::receive(std::string& packet, LocalTime& arrival) {
  char bytes[kLongestPacket];
  alignas(cmsghdr) char control[CMSG_SPACE(sizeof(timespec))];
  iovec buffer{bytes, sizeof bytes};
  msghdr header{};
  header.msg_iov = &buffer;
  header.msg_iovlen = 1;
  header.msg_control = control;
  header.msg_controllen = sizeof control;
  const ssize_t size = isOpen() ? recvmsg(descriptor_, &header, 0) : -1;
  if (size < 0) return false;
  packet.assign(bytes, static_cast<std::size_t>(size));
  // In this order, being interrupted between the two clocks makes it late, and never early.
  const Nanoseconds age = ageOf(header);
  arrival = hostNow() - age;
  return true;
}

void Socket::wait(Nanoseconds longest) const {
  const auto seconds = std::chrono::duration_cast<std::chrono::seconds>(longest);
  timespec timeout{};
  timeout.tv_sec = static_cast<time_t>(seconds.count());
  timeout.tv_nsec = static_cast<long>((longest - seconds).count());
  pollfd watched{descriptor_, POLLIN, 0};
  ppoll(&watched, 1, &timeout, nullptr);
}

}  // namespace bela
}  // namespace tactus
