// With z = (ratio - 1) u^c and a = 1 / c, the time taken to reach u is
//
//     integral of du / (1 + z)  =  u G(z),   where G(z) = 2F1(1, a; 1 + a; -z).
//
// The integrand is awkward: u^c is not smooth at 0, and a pole comes close when the tempo falls
// far. But G, as a function of log(1 + z), is analytic well beyond the whole tempo range. So a
// Chebyshev series of 6 to 40 terms holds it to rounding error, and that series is the table.

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "lib/timeline/profile.hpp"

namespace tactus {
namespace {

constexpr std::size_t kMaxTerms = 40;
/// -log of the relative error aimed at.
constexpr double kLogPrecision = 36;

using Nodes = std::array<double, kMaxTerms>;

/// The terms needed between 0 and log(ratio). G's nearest singularities are at 2 pi i and its
/// mirror image; half that distance leaves a margin for their strength.
std::size_t termsFor(double logRatio) {
  const double gainPerTerm = std::asinh(2 * std::numbers::pi / std::abs(logRatio));
  return std::min(kMaxTerms, static_cast<std::size_t>(kLogPrecision / gainPerTerm) + 2);
}

/// G at each z, by Gauss's continued fraction 1 / (1 + k1 z / (1 + k2 z / ...)).
Nodes hypergeometric(double a, const Nodes& z, std::size_t count, double ratio) {
  const double root = std::sqrt(ratio);
  const double gainPerLevel = std::log((root + 1) / std::abs(root - 1));
  Nodes tail;
  tail.fill(1);
  for (int level = static_cast<int>(kLogPrecision / gainPerLevel) + 4; level > 0; --level) {
    const int half = level / 2;
    const double top = level % 2 == 0 ? half : a + half;
    const double k = top * top / ((a + level - 1) * (a + level));
    for (std::size_t i = 0; i < count; ++i) tail[i] = 1 + k * z[i] / tail[i];
  }
  for (double& value : tail) value = 1 / value;
  return tail;
}

/// The Chebyshev series of G in x, where x goes from -1 to 1 as log(1 + z) goes to log(ratio).
std::vector<double> tabulate(double ratio, double curve) {
  const double logRatio = std::log(ratio);
  const std::size_t count = termsFor(logRatio);
  Nodes x{};
  Nodes z{};
  for (std::size_t i = 0; i < count; ++i) {
    x[i] = std::cos(std::numbers::pi * (i + 0.5) / count);
    z[i] = std::expm1(logRatio * (x[i] + 1) / 2);
  }
  const Nodes g = hypergeometric(1 / curve, z, count, ratio);

  std::vector<double> series(count);
  for (std::size_t i = 0; i < count; ++i) {
    double polynomial = 1;
    double previous = x[i];
    for (double& coefficient : series) {
      coefficient += 2 * g[i] * polynomial / count;
      previous = std::exchange(polynomial, 2 * x[i] * polynomial - previous);
    }
  }
  series.front() /= 2;
  return series;
}

class CurvedProfile final : public Profile {
 public:
  CurvedProfile(double ratio, double curve)
      : ratio_(ratio), curve_(curve), scale_(2 / std::log(ratio)), series_(tabulate(ratio, curve)) {
    duration_ = meanPeriod(ratio);
  }

  double tempo(double u) const noexcept override {
    const double weight = std::pow(u, curve_);
    return (1 - weight) + ratio_ * weight;
  }

  double time(double u) const noexcept override { return u * meanPeriod(tempo(u)); }

  /// Halley's method, kept inside a bracket. Its error falls as the cube of its last step.
  double progress(double time) const noexcept override {
    constexpr int kMaxSteps = 60;
    constexpr double kLastStep = 1e-5;
    if (time <= 0) return 0;
    double low = 0;
    double high = 1;
    double u = std::min(time / duration_, high);
    for (int i = 0; i < kMaxSteps; ++i) {
      const double slope = tempo(u);
      const double excess = u * meanPeriod(slope) - time;
      (excess > 0 ? high : low) = u;
      const double bend = excess * curve_ * (slope - 1) / (2 * u);
      const double step = excess * slope / (1 + bend);
      if (std::abs(step) < kLastStep * u && std::abs(bend) < kLastStep) return u - step;
      u = u - step > low && u - step < high ? u - step : (low + high) / 2;
    }
    return u;
  }

 private:
  /// G: the mean of 1 / tempo on the way to `tempo`. Clenshaw's recurrence.
  double meanPeriod(double tempo) const noexcept {
    const double x = std::log(tempo) * scale_ - 1;
    double sum = 0;
    double previous = 0;
    for (std::size_t i = series_.size() - 1; i > 0; --i) {
      previous = std::exchange(sum, series_[i] - previous + 2 * x * sum);
    }
    return series_.front() - previous + x * sum;
  }

  double ratio_;
  double curve_;
  double scale_;
  std::vector<double> series_;
  double duration_ = 0;
};

}  // namespace

std::shared_ptr<const Profile> curvedProfile(double ratio, double curve) {
  return std::make_shared<const CurvedProfile>(ratio, curve);
}

}  // namespace tactus
