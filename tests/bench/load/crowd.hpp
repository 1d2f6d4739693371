#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <string>
#include <vector>

#include "proto/framing.hpp"
#include "proto/net/udp_socket.hpp"

namespace tactus::test {

/// What one change looks like on the wire.
struct WireChange {
  std::uint64_t revision = 0;
  std::string frame{};                 ///< To each follower.
  std::vector<std::string> packets{};  ///< To each subscriber: its events, then its horizon.
};

/// Many followers and OSC subscribers, each with sockets of its own, on one thread. They read and
/// probe as real ones do, but keep no song.
class Crowd {
 public:
  Crowd();
  ~Crowd();
  Crowd(const Crowd&) = delete;
  Crowd& operator=(const Crowd&) = delete;

  void addFollower(const Endpoint& server);
  /// Returns where it listens.
  Endpoint addSubscriber();
  /// Says hello to a daemon and subscribes. From then on each follower probes every `interval`, or
  /// as often as the daemon allows.
  void join(const Endpoint& server, Nanoseconds interval);

  void runUntil(Nanoseconds time);
  /// Calls `make`, and runs until everyone has read `revision`. Returns how long that took.
  Nanoseconds timeChange(std::uint64_t revision, const std::function<void()>& make);
  const WireChange& lastChange() const { return change_; }
  long echoes() const { return echoes_; }

 private:
  struct Member {
    explicit Member(const Endpoint& local) : udp(local) {}

    UdpSocket udp;
    int tcp = -1;  ///< None for a subscriber.
    proto::FrameReader frames;
    std::uint64_t session = 0;
    std::uint64_t revision = 0;
  };

  Member& addMember();
  void watch(int fd, bool isTcp);
  void step(Nanoseconds until);
  void probe(Member& member);
  void readStream(Member& member);
  void readPacket(Member& member, std::string_view packet);
  void reach(Member& member, std::uint64_t revision);

  HostClock clock_;
  int epoll_;
  std::deque<Member> members_;
  std::vector<Member*> followers_;
  Endpoint server_;
  Nanoseconds probeInterval_{0};
  Nanoseconds leastProbeInterval_{0};
  Nanoseconds nextProbe_ = Nanoseconds::max();
  std::size_t probes_ = 0;
  long echoes_ = 0;
  WireChange change_;
  std::size_t waiting_ = 0;
};

}  // namespace tactus::test
