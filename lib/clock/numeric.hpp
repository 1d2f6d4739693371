#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

namespace tactus {

inline double squared(double value) { return value * value; }

/// `value`, held within `size` of zero.
inline double limit(double value, double size) { return std::max(-size, std::min(value, size)); }

/// The value that `share` (0 to 1) of `values` lie under. Reorders them; they must not be empty.
inline double quantile(std::vector<double>& values, double share) {
  const double rank = share * static_cast<double>(values.size());
  const std::size_t index = std::min(static_cast<std::size_t>(rank), values.size() - 1);
  std::nth_element(values.begin(), values.begin() + index, values.end());
  return values[index];
}

}  // namespace tactus
