#include "lib/timeline/chebyshev.hpp"

#include <cmath>
#include <numbers>

namespace tactus {
namespace {

/// Coefficients below this are rounding noise.
constexpr double kNegligible = 3e-15;

double node(std::size_t index, std::size_t count) {
  return std::cos(std::numbers::pi * (index + 0.5) / count);
}

}  // namespace

Chebyshev::Values Chebyshev::nodes(double end, std::size_t count) {
  Values places{};
  for (std::size_t i = 0; i < count; ++i) places[i] = end * (node(i, count) + 1) / 2;
  return places;
}

Chebyshev::Chebyshev(double end, std::size_t count, const Values& values)
    : scale_(2 / end), series_(count) {
  for (std::size_t i = 0; i < count; ++i) {
    const double x = node(i, count);
    const double weight = 2 * values[i] / count;
    double polynomial = 1;
    double previous = x;
    for (double& coefficient : series_) {
      coefficient += weight * polynomial;
      previous = std::exchange(polynomial, 2 * x * polynomial - previous);
    }
  }
  series_.front() /= 2;
  while (series_.size() > 1 && std::abs(series_.back()) < kNegligible) series_.pop_back();
}

}  // namespace tactus
