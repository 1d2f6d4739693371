#pragma once

#include <thread>

#include <gmock/gmock.h>
#include <unistd.h>

#include "proto/command_table.hpp"
#include "proto/connection.hpp"
#include "tests/support/daemon.hpp"
#include "tests/support/osc_client.hpp"

namespace tactus::test {

using namespace std::chrono_literals;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

inline proto::Connection connectTo(const Daemon& daemon, bool follow = false) {
  pb::Hello hello;
  hello.set_follow(follow);
  return {{"127.0.0.1", daemon.port()}, hello};
}

inline pb::Command commandOf(const std::vector<std::string>& words) {
  return proto::parseWords(words);
}

inline pb::Command mapOfSize(int markers, double bpm = 100) {
  pb::Command command;
  pb::TempoMap& map = *command.mutable_map_set()->mutable_map();
  map.set_initial_bpm(bpm);
  for (int beat = 1; beat <= markers; ++beat) {
    pb::Marker& marker = *map.add_markers();
    marker.set_beat(beat);
    marker.set_bpm(bpm + beat % 2);
  }
  return command;
}

/// A TCP client that keeps to no protocol.
class RawClient {
 public:
  explicit RawClient(const Daemon& daemon) : fd_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    sockaddr_storage address{};
    const socklen_t length =
        Endpoint{Address::parse("127.0.0.1").value(), daemon.port()}.toSockaddr(address);
    const timeval patience{kPatience.count(), 0};
    setsockopt(fd_, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    EXPECT_EQ(connect(fd_, reinterpret_cast<sockaddr*>(&address), length), 0);
  }
  ~RawClient() { close(fd_); }
  RawClient(const RawClient&) = delete;
  RawClient& operator=(const RawClient&) = delete;

  void write(std::string_view bytes) const { send(fd_, bytes.data(), bytes.size(), MSG_NOSIGNAL); }

  /// Empty once the daemon has closed the connection.
  pb::ServerMessage read() {
    pb::ServerMessage message;
    for (char buffer[4096];;) {
      if (const auto frame = frames_.next()) return proto::parse(*frame, message), message;
      const ssize_t count = recv(fd_, buffer, sizeof buffer, 0);
      if (count <= 0) return message;
      frames_.append({buffer, static_cast<std::size_t>(count)});
    }
  }

 private:
  int fd_;
  proto::FrameReader frames_;
};

}  // namespace tactus::test
