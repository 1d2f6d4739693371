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

double lineEnd(Shape::Kind kind, double ratio) {
  switch (kind) {
    case kLinearTime:
      return ratio * ratio;
    case kLinearPeriod:
      return 1 / ratio;
    case kExponential:
      return std::log(ratio);
    default:
      return ratio;
  }
}

}  // namespace

Ramp::Ramp(double fromBpm, double toBpm, double beats, Shape::Kind kind,
           std::shared_ptr<const Profile> profile) noexcept
    : kind_(fromBpm == toBpm ? kStep : kind),
      bpm_(fromBpm),
      length_(beats),
      end_(lineEnd(kind, toBpm / fromBpm)),
      profile_(std::move(profile)) {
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
      return profile_->tempo(end_, u);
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
      return profile_->time(end_, u);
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
      return profile_->progress(end_, time);
  }
}

}  // namespace tactus
