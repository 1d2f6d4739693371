#pragma once

#include <chrono>

#include <tactus/units.hpp>

namespace tactus {
namespace bela {

/// Linux's monotonic clock. Reading it in `render` would drop the thread out of real time.
inline LocalTime hostNow() {
  return LocalTime(std::chrono::steady_clock::now().time_since_epoch());
}

/// Lets something happen at once, and then no more often than every `interval`.
class Pace {
 public:
  explicit Pace(Nanoseconds interval) : interval_(interval) {}

  bool due(LocalTime now) {
    if (now < next_) return false;
    next_ = now + interval_;
    return true;
  }

 private:
  Nanoseconds interval_;
  LocalTime next_ = LocalTime::min();
};

}  // namespace bela
}  // namespace tactus
