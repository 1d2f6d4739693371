#include "lib/clock/offset_filter.hpp"

#include <algorithm>
#include <cmath>

namespace tactus {
namespace {

constexpr double kUnknownOffset = 1;       // s
constexpr double kCrystalSpread = 150e-6;  // Two crystals rarely differ by more.
constexpr double kStepSurprise = 6 * 6;
constexpr double kTwoPi = 6.283185307179586;

}  // namespace

OffsetFilter::OffsetFilter(double time, double wander) : time_(time), wander_(wander) {
  fit_.offsetVariance = kUnknownOffset * kUnknownOffset;
  fit_.driftVariance = kCrystalSpread * kCrystalSpread;
}

void OffsetFilter::advanceTo(double time) {
  const double step = time - time_;
  const double gained = wander_ * std::fabs(step);
  time_ = time;
  fit_.offset += fit_.drift * step;
  fit_.offsetVariance += step * (2 * covariance_ + step * (fit_.driftVariance + gained / 3));
  covariance_ += step * (fit_.driftVariance + gained / 2);
  fit_.driftVariance += gained;
}

double OffsetFilter::surprise(double offset, double variance) const {
  const double error = offset - fit_.offset;
  return error * error / (fit_.offsetVariance + variance);
}

double OffsetFilter::observe(double offset, double variance) {
  const double error = offset - fit_.offset;
  const double distance = surprise(offset, variance);
  const double cost = std::log(fit_.offsetVariance + variance) + std::min(distance, kStepSurprise);
  const bool confirms = error * lastOutlier_ > 0;
  lastOutlier_ = distance > kStepSurprise ? error : 0;
  if (distance > kStepSurprise && !confirms) return cost;
  if (distance > kStepSurprise) fit_.offsetVariance += error * error;

  const double total = fit_.offsetVariance + variance;
  fit_.offset += error * fit_.offsetVariance / total;
  fit_.drift += error * covariance_ / total;
  fit_.driftVariance -= covariance_ * covariance_ / total;
  covariance_ *= variance / total;
  fit_.offsetVariance *= variance / total;
  return cost;
}

double OffsetFilter::observeIfLikely(double offset, double variance, double spread) {
  const double distance = surprise(offset, variance);
  const double asNoise = std::log(fit_.offsetVariance + variance) + distance;
  const double asOutlier = std::log(spread * spread / kTwoPi);
  return distance < kStepSurprise && asNoise < asOutlier ? observe(offset, variance) : asOutlier;
}

}  // namespace tactus
