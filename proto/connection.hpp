#pragma once

#include <chrono>
#include <string>
#include <vector>

#include <tactus/tactus.pb.h>

#include "proto/framing.hpp"
#include "proto/net/address.hpp"

namespace tactus::proto {

/// Throws the refusal that `reply` holds, if any, as an Error.
void throwIfRefused(const pb::Reply& reply);

/// A blocking connection to the daemon, for a program that asks and waits. Every method throws
/// Error: the daemon's own refusal, or kUnavailable.
class Connection {
 public:
  /// Loading two hours of audio is the slowest thing that can be asked.
  static constexpr std::chrono::seconds kPatience{180};

  Connection(const HostPort& server, const pb::Hello& hello);
  ~Connection();
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;

  const pb::Welcome& welcome() const { return welcome_; }

  /// Applies the commands all together or not at all. Other messages that come first are dropped.
  pb::Reply request(std::vector<pb::Command> commands);
  pb::Result ask(pb::Command command);

  void send(const pb::ClientMessage& message);
  pb::ServerMessage receive(std::chrono::milliseconds timeout = kPatience);

 private:
  std::string server_;
  int fd_;
  FrameReader frames_;
  pb::Welcome welcome_;
  std::uint64_t lastId_ = 0;
};

}  // namespace tactus::proto
