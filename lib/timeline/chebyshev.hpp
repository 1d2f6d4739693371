#pragma once

#include <array>
#include <cstddef>
#include <utility>
#include <vector>

namespace tactus {

/// A smooth function between 0 and `end`, held to rounding error as a Chebyshev series.
class Chebyshev {
 public:
  static constexpr std::size_t kMaxTerms = 40;
  using Values = std::array<double, kMaxTerms>;

  /// The `count` places at which the function has to be known.
  static Values nodes(double end, std::size_t count);

  /// From the function at nodes(end, count). Its values should be of the order of 1.
  Chebyshev(double end, std::size_t count, const Values& values);

  /// Fewer than `count` if the series had died away by then.
  std::size_t terms() const noexcept { return series_.size(); }

  /// Clenshaw's recurrence.
  double operator()(double at) const noexcept {
    const double x = at * scale_ - 1;
    double sum = 0;
    double previous = 0;
    for (std::size_t i = series_.size() - 1; i > 0; --i) {
      previous = std::exchange(sum, series_[i] - previous + 2 * x * sum);
    }
    return series_.front() - previous + x * sum;
  }

 private:
  double scale_;
  std::vector<double> series_;
};

}  // namespace tactus
