#pragma once

#include <algorithm>
#include <cmath>

#include "tests/support/sound.hpp"

namespace tactus::test {

/// The frequency that a gliding tone has at one instant.
struct Glide {
  double seconds;
  double hertz;
};

/// Measures the whole cycles in a `window` around second `near`. A steady glide has their mean
/// frequency at their middle, which is not quite the window's.
inline Glide glideAt(std::span<const float> sound, double near, double window, int rate) {
  const auto part = between(sound, near - window / 2, near + window / 2, rate);
  const auto rises = [](float before, float after) { return before < 0 && after >= 0; };
  const auto first = std::ranges::adjacent_find(part, rises) - part.begin();
  const auto last = part.rend() - std::adjacent_find(part.rbegin(), part.rend(),
                                                     [&](float a, float b) { return rises(b, a); });
  return {(part.data() - sound.data() + (first + last) / 2.0) / rate, frequency(part, rate)};
}

inline double cents(double hertz, double reference) { return 1200 * std::log2(hertz / reference); }

}  // namespace tactus::test
