#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace tactus::stiffness {

using Vector = std::vector<double>;

inline double dot(const Vector& a, const Vector& b) {
  // Separate sums, so that no addition waits for the one before.
  std::array<double, 4> sums{};
  std::size_t i = 0;
  for (; i + sums.size() <= a.size(); i += sums.size()) {
    for (std::size_t lane = 0; lane < sums.size(); ++lane) sums[lane] += a[i + lane] * b[i + lane];
  }
  for (; i < a.size(); ++i) sums[0] += a[i] * b[i];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

inline void addScaled(Vector& sum, double scale, const Vector& term) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += scale * term[i];
}

}  // namespace tactus::stiffness
