#pragma once

#include <memory>

#include <tactus/shape.hpp>

namespace tactus {

/// A ramp that has no closed form of ours, with its units taken out: `u` runs from 0 to 1 across
/// its beats, and the first tempo is 1.
class Profile {
 public:
  virtual ~Profile() = default;

  virtual double tempo(double u) const noexcept = 0;
  /// The integral of 1 / tempo from 0 to u.
  virtual double time(double u) const noexcept = 0;
  /// The inverse of time().
  virtual double progress(double time) const noexcept = 0;
};

/// Tabulates 1 + (ratio - 1) u^curve.
std::shared_ptr<const Profile> curvedProfile(double ratio, double curve);
/// Throws Error if the law's three functions disagree.
std::shared_ptr<const Profile> customProfile(std::shared_ptr<const TempoLaw> law, double fromBpm,
                                             double toBpm);

}  // namespace tactus
