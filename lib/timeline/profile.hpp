#pragma once

#include <map>
#include <memory>
#include <utility>

#include <tactus/shape.hpp>

namespace tactus {

/// A ramp that has no closed form of ours, with its units taken out: `u` runs from 0 to 1 across
/// its beats, while the tempo goes from 1 to `ratio`.
class Profile {
 public:
  virtual ~Profile() = default;

  virtual double tempo(double ratio, double u) const noexcept = 0;
  /// The integral of 1 / tempo from 0 to u.
  virtual double time(double ratio, double u) const noexcept = 0;
  /// The inverse of time().
  virtual double progress(double ratio, double time) const noexcept = 0;
};

/// Tabulates 1 + (ratio - 1) u^curve, for every ratio whose logarithm is between 0 and `reach`.
std::shared_ptr<const Profile> curvedProfile(double curve, double reach);
/// Throws Error if the law's three functions disagree.
std::shared_ptr<const Profile> customProfile(std::shared_ptr<const TempoLaw> law, double fromBpm,
                                             double toBpm);

/// Makes the profiles for one map. Ramps with the same curve share a handful of tables.
class Profiles {
 public:
  /// Null if the ramp needs none.
  std::shared_ptr<const Profile> get(const Shape& shape, double fromBpm, double toBpm);

 private:
  /// By curve and reach.
  std::map<std::pair<double, double>, std::shared_ptr<const Profile>> tables_;
};

}  // namespace tactus
