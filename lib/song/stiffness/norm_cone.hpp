#pragma once

#include "lib/song/stiffness/vector.hpp"

namespace tactus::stiffness {

/// One norm of the objective, as a second-order cone: minimise t subject to t >= |g|.
///
/// It holds the primal point s = (t, g) and the dual point z = (1, p), and takes Newton steps in
/// the scaling W of Nesterov and Todd, for which W z = s / W. With t eliminated, a step in g
/// changes p by minus (weight I - relief axis axis') times that step, plus a constant.
class NormCone {
 public:
  /// Starts at `value`, on the central path, with a duality gap of `gap`.
  NormCone(const Vector& value, double gap);

  double gap() const { return s_.head + dot(s_.tail, z_.tail); }
  const Vector& dual() const { return z_.tail; }

  /// Begins an iteration at the true `value` of g, from which rounding makes ours drift.
  void scale(const Vector& value);
  double weight() const { return weight_; }
  double relief() const { return 2 * weight_ / spread_; }
  const Vector& axis() const { return w_.tail; }

  /// Aims the next step at a gap of 0. Returns the dual that a step of 0 in g would reach.
  const Vector& predict();
  /// The same for a gap of `gap`, allowing for the curvature that the last step showed.
  const Vector& correct(double gap);
  /// Completes the step from its change in g. Returns how much of it stays inside the cone.
  double complete(const Vector& change);
  void advance(double share);

 private:
  struct Point {
    double head;
    Vector tail;
  };

  static double determinant(const Point& point);
  static double reach(const Point& point, double determinant, const Point& step);
  /// Multiplies by the unit-determinant part of W if `direction` is 1, and divides if it is -1.
  void rotate(Point& point, double direction) const;
  const Vector& aim();

  Point s_;
  Point z_;
  Point w_;
  Point ds_;
  Point dz_;
  Point goal_;  ///< z + dz + ds / W^2, which the linearised centring condition fixes.
  Point lambda_;
  Vector drift_;
  double sDeterminant_ = 0;
  double zDeterminant_ = 0;
  double weight_ = 0;
  double spread_ = 0;  ///< 2 w0^2 - 1.
};

}  // namespace tactus::stiffness
