#pragma once

#include <array>
#include <atomic>
#include <cstdint>

#include <tactus/error.hpp>
#include <tactus/units.hpp>

namespace tactus::server {

using Counter = std::atomic<std::uint64_t>;

/// Counts durations.
struct Histogram {
  /// Upper bounds, in seconds.
  static constexpr std::array kBounds{1e-4, 2.5e-4, 5e-4, 1e-3, 2.5e-3,
                                      5e-3, 0.01,   0.05, 0.25, 1.0};

  /// Not cumulative. The last holds what is past every bound.
  std::array<Counter, kBounds.size() + 1> counts{};
  std::atomic<std::int64_t> totalNanoseconds{0};

  void observe(Nanoseconds duration) {
    std::size_t bucket = 0;
    while (bucket < kBounds.size() && toSeconds(duration) > kBounds[bucket]) ++bucket;
    ++counts[bucket];
    totalNanoseconds += duration.count();
  }
};

/// What the daemon counts. Any thread may write and read.
struct Metrics {
  static constexpr std::size_t kErrorCodes = static_cast<std::size_t>(ErrorCode::kUnavailable) + 1;

  Counter requests{0};
  std::array<Counter, kErrorCodes> refusals{};  ///< By ErrorCode.
  Counter connections{0};                       ///< Open now.
  Counter subscriptions{0};                     ///< Held now.
  Counter xruns{0};                             ///< Of the daemon's own output.
  Histogram tickLateness;
  Histogram commitTime;

  void countRefusal(ErrorCode code) { ++refusals[static_cast<std::size_t>(code)]; }
};

}  // namespace tactus::server
