#include "lib/timeline/profile.hpp"

#include <algorithm>
#include <cmath>

#include <tactus/limits.hpp>

namespace tactus {
namespace {

/// The logarithm of `ratio`, rounded away from 0 to one of a few values.
double reachFor(double ratio) {
  constexpr double kLeast = 0.5;
  const double logRatio = std::log(ratio);
  double reach = kLeast;
  while (reach < std::abs(logRatio)) reach *= 2;
  return std::copysign(std::min(reach, std::log(kMaxBpm / kMinBpm)), logRatio);
}

}  // namespace

std::shared_ptr<const Profile> Profiles::get(const Shape& shape, double fromBpm, double toBpm) {
  if (fromBpm == toBpm) return nullptr;
  if (shape.law()) return customProfile(shape.law(), fromBpm, toBpm);
  if (shape.kind() != Shape::Kind::kCurved) return nullptr;
  const double reach = reachFor(toBpm / fromBpm);
  std::shared_ptr<const Profile>& table = tables_[{shape.curve(), reach}];
  if (!table) table = curvedProfile(shape.curve(), reach);
  return table;
}

}  // namespace tactus
