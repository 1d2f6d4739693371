#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tests/support/process.hpp"

namespace tactus::test {

/// A port that is free on loopback for both TCP and UDP.
std::uint16_t freePort();

/// The numbers in `text`, whatever else it holds.
std::vector<double> numbersIn(const std::string& text);

/// The real tactusd, on ports and a media folder of its own.
class Daemon {
 public:
  /// Returns once it listens. `flags` come last, and so win. `launcher` goes before the program, as
  /// in {"ip", "netns", "exec", "a"}.
  explicit Daemon(Arguments flags = {}, Arguments launcher = {});

  std::uint16_t port() const { return port_; }
  std::uint16_t httpPort() const { return httpPort_; }
  /// For --server.
  std::string address() const { return "127.0.0.1:" + std::to_string(port_); }
  const TempDir& media() const { return media_; }
  Process& process() { return process_.value(); }

  /// Starts it again on the same ports, once process().stop() has ended it.
  void start();

  /// Runs the real CLI. Words are split at spaces.
  Finished tactus(const std::string& words) const;
  Finished tactus(const Arguments& words) const;
  /// What the CLI printed. Throws if it was refused.
  std::string ask(const std::string& words) const;
  std::vector<double> numbers(const std::string& words) const { return numbersIn(ask(words)); }

 private:
  std::uint16_t port_ = freePort();
  std::uint16_t httpPort_ = freePort();
  TempDir media_;
  Arguments command_;
  std::optional<Process> process_;
};

}  // namespace tactus::test
