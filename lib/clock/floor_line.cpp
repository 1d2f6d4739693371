#include "lib/clock/floor_line.hpp"

#include <algorithm>

#include "lib/clock/numeric.hpp"

namespace tactus {
namespace {

constexpr double kStretch = 0.5;  // s
constexpr double kSteepest = 2000e-6;
/// The oldest points are left out of the height, because an error in the slope grows with age.
constexpr std::size_t kStretchesForHeight = 48;
/// What earlier lines said of the slope fades by this much with each stretch.
constexpr double kFading = 0.98;

}  // namespace

void FloorLine::add(double x, double y) {
  const Point point{x, y};
  if (count_ == 0 || x >= stretchEnd_) {
    if (count_ > 1) refit();
    if (count_ == kCapacity) {
      std::copy(lowest_.begin() + 1, lowest_.end(), lowest_.begin());
      --count_;
    }
    if (count_ == 0) anchor_ = point;
    lowest_[count_++] = point;
    stretchEnd_ = x + kStretch;
  }
  if (height(point) < height(lowest_[count_ - 1])) lowest_[count_ - 1] = point;
  if (height(point) < height(anchor_)) anchor_ = point;
}

void FloorLine::restart() {
  earlierSlope_ = slope_;
  earlierWeight_ += weight_;
  weight_ = 0;
  count_ = 0;
}

void FloorLine::refit() {
  // The variance of a slope falls with the cube of the span that it was measured over.
  const double span = lowest_[count_ - 1].x - lowest_[0].x;
  weight_ = span * span * span;
  earlierWeight_ *= kFading;
  const double measured = limit(hullSlope(), kSteepest);
  slope_ = (weight_ * measured + earlierWeight_ * earlierSlope_) / (weight_ + earlierWeight_);

  const std::size_t first = count_ > kStretchesForHeight ? count_ - kStretchesForHeight : 0;
  anchor_ =
      *std::min_element(lowest_.begin() + first, lowest_.begin() + count_,
                        [&](const Point& a, const Point& b) { return height(a) < height(b); });
}

/// Of all lines under the points, the nearest to them is the edge of their lower hull that spans
/// their middle.
double FloorLine::hullSlope() const {
  const auto slopeOf = [](const Point& a, const Point& b) { return (b.y - a.y) / (b.x - a.x); };
  std::array<Point, kCapacity> hull{};
  std::size_t size = 0;
  for (std::size_t i = 0; i < count_; ++i) {
    while (size > 1 &&
           slopeOf(hull[size - 2], hull[size - 1]) >= slopeOf(hull[size - 1], lowest_[i])) {
      --size;
    }
    hull[size++] = lowest_[i];
  }
  const double middle = (lowest_[0].x + lowest_[count_ - 1].x) / 2;
  std::size_t right = 1;
  while (right + 1 < size && hull[right].x < middle) ++right;
  return slopeOf(hull[right - 1], hull[right]);
}

}  // namespace tactus
