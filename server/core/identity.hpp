#pragma once

#include <cstdint>
#include <random>

#include "proto/net/host_clock.hpp"

namespace tactus::server {

/// Never 0, and hard to guess.
inline std::uint64_t randomId() {
  std::random_device device;
  return std::uniform_int_distribution<std::uint64_t>(1)(device);
}

/// What tells this run of the daemon, and its clock, from others.
struct Identity {
  explicit Identity(HostClock hostClock) : clock(hostClock), clockId(hostClock.id()) {}

  HostClock clock;
  std::uint64_t clockId;
  std::uint64_t runId = randomId();
};

}  // namespace tactus::server
