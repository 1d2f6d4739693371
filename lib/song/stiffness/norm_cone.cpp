#include "lib/song/stiffness/norm_cone.hpp"

#include <cmath>
#include <limits>

namespace tactus::stiffness {

NormCone::NormCone(const Vector& value, double gap)
    : s_{gap / 2 + std::sqrt(gap * gap / 4 + dot(value, value)), value},
      z_{1, Vector(value.size())},
      w_(z_),
      ds_(z_),
      dz_(z_),
      goal_(z_),
      lambda_(z_),
      drift_(value.size()) {
  addScaled(z_.tail, -1 / s_.head, value);
}

double NormCone::determinant(const Point& point) {
  return point.head * point.head - dot(point.tail, point.tail);
}

void NormCone::scale(const Vector& value) {
  sDeterminant_ = determinant(s_);
  zDeterminant_ = determinant(z_);
  const double sUnit = 1 / std::sqrt(sDeterminant_);
  const double zUnit = 1 / std::sqrt(zDeterminant_);
  const double norm = 1 / std::sqrt(2 * (1 + gap() * sUnit * zUnit));
  w_.head = norm * (sUnit * s_.head + zUnit);
  for (std::size_t i = 0; i < value.size(); ++i) {
    w_.tail[i] = norm * (sUnit * s_.tail[i] - zUnit * z_.tail[i]);
    drift_[i] = value[i] - s_.tail[i];
  }
  weight_ = sUnit / zUnit;
  spread_ = 2 * w_.head * w_.head - 1;
}

void NormCone::rotate(Point& point, double direction) const {
  const double along = dot(w_.tail, point.tail);
  addScaled(point.tail, direction * point.head + along / (1 + w_.head), w_.tail);
  point.head = w_.head * point.head + direction * along;
}

const Vector& NormCone::predict() {
  goal_.head = 0;
  goal_.tail.assign(goal_.tail.size(), 0);
  return aim();
}

const Vector& NormCone::correct(double gap) {
  // Mehrotra's term is (lambda \ ((ds / W) o (W dz))) / W in the cone's Jordan algebra, where
  // lambda = W z. The scalar part of W comes to one factor of `weight_`.
  lambda_ = z_;
  rotate(lambda_, 1);
  rotate(ds_, -1);
  rotate(dz_, 1);
  const double productHead = ds_.head * dz_.head + dot(ds_.tail, dz_.tail);
  for (std::size_t i = 0; i < goal_.tail.size(); ++i) {
    goal_.tail[i] = (ds_.head * dz_.tail[i] + dz_.head * ds_.tail[i]) / lambda_.head;
  }
  goal_.head = (productHead - dot(lambda_.tail, goal_.tail)) * lambda_.head / zDeterminant_;
  addScaled(goal_.tail, -goal_.head / lambda_.head, lambda_.tail);
  rotate(goal_, -1);

  const double centring = gap / sDeterminant_;
  goal_.head = centring * s_.head - weight_ * goal_.head;
  for (std::size_t i = 0; i < goal_.tail.size(); ++i) {
    goal_.tail[i] = -centring * s_.tail[i] - weight_ * goal_.tail[i];
  }
  return aim();
}

const Vector& NormCone::aim() {
  const double along = 2 * w_.head * (goal_.head - 1) / spread_ + relief() * dot(w_.tail, drift_);
  for (std::size_t i = 0; i < drift_.size(); ++i) {
    goal_.tail[i] += along * w_.tail[i] - weight_ * drift_[i];
  }
  return goal_.tail;
}

double NormCone::complete(const Vector& change) {
  const double along = relief() * dot(w_.tail, change);
  for (std::size_t i = 0; i < change.size(); ++i) {
    ds_.tail[i] = change[i] + drift_[i];
    dz_.tail[i] = goal_.tail[i] - z_.tail[i] - weight_ * change[i] + along * w_.tail[i];
  }
  ds_.head = ((goal_.head - 1) / weight_ + 2 * w_.head * dot(w_.tail, ds_.tail)) / spread_;
  dz_.head = 0;
  return std::fmin(reach(s_, sDeterminant_, ds_), reach(z_, zDeterminant_, dz_));
}

double NormCone::reach(const Point& point, double determinant, const Point& step) {
  // The first positive root of the determinant, which is quadratic along the step.
  const double half = point.head * step.head - dot(point.tail, step.tail);
  const double discriminant = half * half - determinant * NormCone::determinant(step);
  const double divisor = std::sqrt(std::fmax(discriminant, 0)) - half;
  return divisor > 0 ? determinant / divisor : std::numeric_limits<double>::infinity();
}

void NormCone::advance(double share) {
  s_.head += share * ds_.head;
  addScaled(s_.tail, share, ds_.tail);
  addScaled(z_.tail, share, dz_.tail);
}

}  // namespace tactus::stiffness
