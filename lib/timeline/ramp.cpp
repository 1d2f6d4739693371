// The closed forms, each arranged so that nothing cancels as a ramp flattens.

#include "lib/timeline/ramp.hpp"

#include <cmath>

namespace tactus {
namespace {

using enum Shape::Kind;

/// log(1 + x) / x. Dividing by the x that the sum really holds cancels the sum's rounding error.
double logOver(double x) {
  const double sum = 1 + x;
  return sum == 1 ? 1 : std::log(sum) / (sum - 1);
}

/// (exp(x) - 1) / x.
double expOver(double x) { return x == 0 ? 1 : std::expm1(x) / x; }

/// From 1 at u = 0 to `end` at u = 1.
double line(double end, double u) { return (1 - u) + end * u; }

}  // namespace

Ramp::Ramp(double fromBpm, double toBpm, double beats, const Shape& shape)
    : bpm_(fromBpm), length_(beats) {
  const double ratio = toBpm / fromBpm;
  kind_ = ratio == 1 ? kStep : shape.kind();
  switch (kind_) {
    case kStep:
      break;
    case kLinear:
      end_ = ratio;
      break;
    case kLinearTime:
      end_ = ratio * ratio;
      break;
    case kLinearPeriod:
      end_ = 1 / ratio;
      break;
    case kExponential:
      end_ = std::log(ratio);
      break;
    case kCurved:
      profile_ = curvedProfile(ratio, shape.curve());
      break;
    case kCustom:
      profile_ = customProfile(shape.law(), fromBpm, toBpm);
      break;
  }
  duration_ = secondsAt(beats);
}

double Ramp::tempo(double u) const noexcept {
  switch (kind_) {
    case kLinear:
      return line(end_, u);
    case kLinearTime:
      return std::sqrt(line(end_, u));
    case kLinearPeriod:
      return 1 / line(end_, u);
    case kExponential:
      return std::exp(end_ * u);
    default:
      return profile_->tempo(u);
  }
}

double Ramp::time(double u) const noexcept {
  switch (kind_) {
    case kLinear:
      return u * logOver((end_ - 1) * u);
    case kLinearTime:
      return 2 * u / (1 + std::sqrt(line(end_, u)));
    case kLinearPeriod:
      return u * line(end_, u / 2);
    case kExponential:
      return u * expOver(-end_ * u);
    default:
      return profile_->time(u);
  }
}

double Ramp::progress(double time) const noexcept {
  switch (kind_) {
    case kLinear:
      return time * expOver((end_ - 1) * time);
    case kLinearTime:
      return time * line(end_, time / 4);
    case kLinearPeriod:
      return 2 * time / (1 + std::sqrt(line(end_, 2 * time)));
    case kExponential:
      return time * logOver(-end_ * time);
    default:
      return profile_->progress(time);
  }
}

}  // namespace tactus
