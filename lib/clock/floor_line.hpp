#pragma once

#include <array>
#include <cstddef>

namespace tactus {

/// The line under a stream of points whose noise is all upward. Fixed in size: real-time safe.
class FloorLine {
 public:
  /// `x` is in seconds and rises from 0.
  void add(double x, double y);

  /// Forgets the points but not their slope, for when the line has moved. `x` starts at 0 again.
  void restart();

  /// Needs at least one point.
  double at(double x) const { return anchor_.y + slope_ * (x - anchor_.x); }
  double slope() const { return slope_; }

 private:
  struct Point {
    double x;
    double y;
  };
  static constexpr std::size_t kCapacity = 128;

  void refit();
  double hullSlope() const;
  double height(const Point& point) const { return point.y - slope_ * point.x; }

  std::array<Point, kCapacity> lowest_{};  ///< The lowest point of each recent stretch of x.
  std::size_t count_ = 0;
  double stretchEnd_ = 0;
  Point anchor_{0, 0};
  double slope_ = 0;
  double weight_ = 0;
  double earlierSlope_ = 0;  ///< What was known before the last restart; at first, a level line.
  double earlierWeight_ = 8;
};

}  // namespace tactus
