#include "proto/net/host_clock.hpp"

#include <chrono>
#include <ctime>
#include <fstream>
#include <iterator>
#include <random>
#include <string>
#include <string_view>

#include <tactus/error.hpp>

namespace tactus {
namespace {

std::string contents(const char* path) {
  std::ifstream file(path);
  return {std::istreambuf_iterator<char>(file), {}};
}

/// FNV-1a: unlike std::hash, the same in every build.
std::uint64_t digest(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char byte : text) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return hash | 1;
}

std::string monotonicOrigin() {
  const std::string boot = contents("/proc/sys/kernel/random/boot_id");
  if (!boot.empty()) return boot + contents("/proc/self/timens_offsets");
  static const std::string kThisProcess = std::to_string(std::random_device()());
  return kThisProcess;
}

Nanoseconds wallNow() { return std::chrono::system_clock::now().time_since_epoch(); }

}  // namespace

HostClock::HostClock(ClockKind kind) : kind_(kind) {
#ifndef CLOCK_TAI
  if (kind == ClockKind::kTai) {
    throw Error(ErrorCode::kUnavailable, "This system has no TAI clock; use --clock monotonic.");
  }
#endif
}

Nanoseconds HostClock::now() const {
#ifdef CLOCK_TAI
  if (kind_ == ClockKind::kTai) {
    timespec time{};
    clock_gettime(CLOCK_TAI, &time);
    return std::chrono::seconds(time.tv_sec) + Nanoseconds(time.tv_nsec);
  }
#endif
  return std::chrono::steady_clock::now().time_since_epoch();
}

std::uint64_t HostClock::id() const {
  return digest(kind_ == ClockKind::kTai ? "TAI" : monotonicOrigin());
}

Nanoseconds HostClock::aheadOfWallClock() const {
  constexpr int kAttempts = 4;
  constexpr std::chrono::microseconds kUninterrupted{2};
  Nanoseconds ahead{0};
  Nanoseconds quickest = Nanoseconds::max();
  for (int attempt = 0; attempt < kAttempts && quickest > kUninterrupted; ++attempt) {
    const Nanoseconds before = now();
    const Nanoseconds wall = wallNow();
    const Nanoseconds took = now() - before;
    if (took >= quickest) continue;
    quickest = took;
    ahead = before + took / 2 - wall;
  }
  return ahead;
}

}  // namespace tactus
