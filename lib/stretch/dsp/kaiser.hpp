#pragma once

#include <cmath>

namespace tactus::stretch {

/// The Kaiser window: 1 at x = 0, and 0 outside -1 to 1.
class Kaiser {
 public:
  explicit Kaiser(double beta) : beta_(beta), scale_(1 / besselI0(beta)) {}

  double operator()(double x) const {
    return std::abs(x) > 1 ? 0 : scale_ * besselI0(beta_ * std::sqrt(1 - x * x));
  }

 private:
  /// By its series: std::cyl_bessel_i is several times slower, and libc++ lacks it.
  static double besselI0(double x) {
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-9 * sum; ++k) {
      term *= x * x / (4.0 * k * k);
      sum += term;
    }
    return sum;
  }

  double beta_;
  double scale_;
};

}  // namespace tactus::stretch
