#pragma once

// The axes of time, each a type of its own. C++11: Bela compiles this.

#include <chrono>
#include <cmath>
#include <cstdint>

namespace tactus {

/// A position or a distance on one axis. Axes do not mix.
template <typename Axis>
struct Quantity {
  constexpr Quantity() : value(0) {}
  constexpr explicit Quantity(double amount) : value(amount) {}

  double value;

  Quantity& operator+=(Quantity other) { return *this = *this + other; }
  Quantity& operator-=(Quantity other) { return *this = *this - other; }
  friend constexpr Quantity operator-(Quantity a) { return Quantity(-a.value); }
  friend constexpr Quantity operator+(Quantity a, Quantity b) {
    return Quantity(a.value + b.value);
  }
  friend constexpr Quantity operator-(Quantity a, Quantity b) {
    return Quantity(a.value - b.value);
  }
  friend constexpr Quantity operator*(Quantity a, double by) { return Quantity(a.value * by); }
  friend constexpr Quantity operator/(Quantity a, double by) { return Quantity(a.value / by); }
  friend constexpr double operator/(Quantity a, Quantity b) { return a.value / b.value; }
  friend constexpr bool operator==(Quantity a, Quantity b) { return a.value == b.value; }
  friend constexpr bool operator!=(Quantity a, Quantity b) { return a.value != b.value; }
  friend constexpr bool operator<(Quantity a, Quantity b) { return a.value < b.value; }
  friend constexpr bool operator<=(Quantity a, Quantity b) { return a.value <= b.value; }
  friend constexpr bool operator>(Quantity a, Quantity b) { return a.value > b.value; }
  friend constexpr bool operator>=(Quantity a, Quantity b) { return a.value >= b.value; }
};

/// Quarter notes, whatever the meter.
using Beats = Quantity<struct BeatAxis>;
/// Time since beat 0 under the tempo map.
using SongSeconds = Quantity<struct SongAxis>;
/// A position in one audio file.
using ClipSeconds = Quantity<struct ClipAxis>;

using Nanoseconds = std::chrono::nanoseconds;
/// An instant on the daemon's monotonic clock.
using ServerTime = std::chrono::time_point<struct ServerClock, Nanoseconds>;
/// An instant on a follower's own monotonic clock.
using LocalTime = std::chrono::time_point<struct LocalClock, Nanoseconds>;

constexpr double toSeconds(Nanoseconds span) { return static_cast<double>(span.count()) / 1e9; }

/// Rounds to the nearest nanosecond. Saturates at about 127 years, so that sums cannot overflow.
inline Nanoseconds fromSeconds(double seconds) {
  const double limit = 4e9;
  return Nanoseconds(std::llround(std::fmax(-limit, std::fmin(seconds, limit)) * 1e9));
}

}  // namespace tactus
