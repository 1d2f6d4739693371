// With z = (ratio - 1) u^c and a = 1 / c, the time taken to reach u is
//
//     t  =  integral of du / (1 + z)  =  u G(z),   where G(z) = 2F1(1, a; 1 + a; -z).
//
// The integrand is awkward: u^c is not smooth at 0, and a pole comes close when the tempo falls
// far. But G depends on the curve alone, and as a function of log(1 + z) it is analytic well beyond
// the whole tempo range. So one short Chebyshev series serves every ramp with that curve.
//
// The way back is the same trick: s = (ratio - 1) t^c equals z G^c, so u / t = 1 / G is a function
// of s. That one is smooth enough only for moderate ratios; steep ramps solve the first instead.

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "lib/timeline/chebyshev.hpp"
#include "lib/timeline/profile.hpp"

namespace tactus {
namespace {

/// -log of the relative error aimed at.
constexpr double kLogPrecision = 36;

/// G's nearest singularities are 2 pi off the real axis; half that leaves a margin.
std::size_t termsFor(double reach) {
  const double gainPerTerm = std::asinh(2 * std::numbers::pi / std::abs(reach));
  return std::min(Chebyshev::kMaxTerms, static_cast<std::size_t>(kLogPrecision / gainPerTerm) + 2);
}

/// G over log(1 + z), by Gauss's continued fraction 1 / (1 + k1 z / (1 + k2 z / ...)).
Chebyshev tabulateG(double a, double reach) {
  const std::size_t count = termsFor(reach);
  Chebyshev::Values z = Chebyshev::nodes(reach, count);
  for (double& node : z) node = std::expm1(node);

  const double gainPerLevel = -std::log(std::tanh(std::abs(reach) / 4));
  Chebyshev::Values tail;
  tail.fill(1);
  for (int level = static_cast<int>(kLogPrecision / gainPerLevel) + 4; level > 0; --level) {
    const int half = level / 2;
    const double top = level % 2 == 0 ? half : a + half;
    const double k = top * top / ((a + level - 1) * (a + level));
    for (std::size_t i = 0; i < count; ++i) tail[i] = 1 + k * z[i] / tail[i];
  }
  for (double& value : tail) value = 1 / value;
  return {reach, count, tail};
}

class CurvedProfile final : public Profile {
 public:
  CurvedProfile(double curve, double reach) : curve_(curve), g_(tabulateG(1 / curve, reach)) {
    tabulateInverse(reach);
  }

  double tempo(double ratio, double u) const noexcept override {
    const double weight = raise(u);
    return (1 - weight) + ratio * weight;
  }

  double time(double ratio, double u) const noexcept override {
    return u * g_(std::log(tempo(ratio, u)));
  }

  double progress(double ratio, double time) const noexcept override {
    return inverse_ ? time * (*inverse_)((ratio - 1) * raise(time)) : solve(ratio, time);
  }

 private:
  double raise(double x) const noexcept { return curve_ == 2 ? x * x : std::pow(x, curve_); }

  void tabulateInverse(double reach) {
    constexpr std::size_t kTerms = 28;
    // So many negligible terms in a row are no accident.
    constexpr std::size_t kSpareTerms = 3;
    if (std::abs(reach) > 1) return;
    const double ratio = std::exp(reach);
    const double end = (ratio - 1) * raise(g_(reach));
    Chebyshev::Values values = Chebyshev::nodes(end, kTerms);
    for (std::size_t i = 0; i < kTerms; ++i) {
      const double time = std::pow(values[i] / (ratio - 1), 1 / curve_);
      values[i] = solve(ratio, time) / time;
    }
    Chebyshev inverse(end, kTerms, values);
    if (inverse.terms() + kSpareTerms <= kTerms) inverse_ = std::move(inverse);
  }

  /// Halley's method, kept inside a bracket. Its error falls as the cube of its last step.
  double solve(double ratio, double time) const noexcept {
    constexpr int kMaxSteps = 60;
    constexpr double kLastStep = 1e-6;
    if (time <= 0) return 0;
    double low = 0;
    double high = 1;
    double u = std::min(time / g_(std::log(ratio)), high);
    for (int i = 0; i < kMaxSteps; ++i) {
      const double slope = tempo(ratio, u);
      const double excess = u * g_(std::log(slope)) - time;
      (excess > 0 ? high : low) = u;
      const double bend = excess * curve_ * (slope - 1) / (2 * u);
      const double step = excess * slope / (1 + bend);
      if (std::abs(step) < kLastStep * u && std::abs(bend) < kLastStep) return u - step;
      u = u - step > low && u - step < high ? u - step : (low + high) / 2;
    }
    return u;
  }

  double curve_;
  Chebyshev g_;
  /// 1 / G over s.
  std::optional<Chebyshev> inverse_;
};

}  // namespace

std::shared_ptr<const Profile> curvedProfile(double curve, double reach) {
  return std::make_shared<const CurvedProfile>(curve, reach);
}

}  // namespace tactus
