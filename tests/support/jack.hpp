#pragma once

#include <optional>
#include <string>

#include "tests/support/process.hpp"

namespace tactus::test {

/// A private JACK server on the dummy driver, which needs no sound card. It runs in synchronous
/// mode, so a client that is late holds the cycle up instead of losing its block.
class JackServer {
 public:
  static constexpr int kRate = 48'000;

  /// Returns once the server answers. Long periods ride out a busy machine.
  explicit JackServer(int periodFrames = 2048);

  /// Sends a client to this server, and to no other.
  const Environment& environment() const { return environment_; }
  /// Waits for a port, such as "a:outport 0".
  bool waitForPort(const std::string& name) const;
  /// How many cycles have missed their deadline so far.
  int xruns() const;
  void stop();

 private:
  Environment environment_;
  std::optional<Process> server_;
};

}  // namespace tactus::test
