#pragma once

#include <memory>

#include <tactus/limits.hpp>
#include <tactus/shape.hpp>

#include "lib/timeline/profile.hpp"

namespace tactus {

/// The way from one marker to the next, ready to be queried. Beats and seconds count from its
/// start.
class Ramp {
 public:
  /// A tempo that holds for ever.
  explicit Ramp(double bpm) noexcept : bpm_(bpm) {}
  /// A curved or custom ramp that is not flat needs its `profile`.
  Ramp(double fromBpm, double toBpm, double beats, Shape::Kind kind,
       std::shared_ptr<const Profile> profile = nullptr) noexcept;

  /// In seconds.
  double duration() const noexcept { return duration_; }

  double secondsAt(double beats) const noexcept {
    return kSecondsPerMinute * (isFlat() ? beats : length_ * time(beats / length_)) / bpm_;
  }
  double beatsAt(double seconds) const noexcept {
    const double beatsIfFlat = seconds * bpm_ / kSecondsPerMinute;
    if (isFlat()) return beatsIfFlat;
    // Rounding can put `seconds` past the end, where an inverse need not exist.
    return seconds >= duration_ ? length_ : length_ * progress(beatsIfFlat / length_);
  }
  double tempoAt(double beats) const noexcept {
    return isFlat() ? bpm_ : bpm_ * tempo(beats / length_);
  }

 private:
  bool isFlat() const noexcept { return kind_ == Shape::Kind::kStep; }

  // As in Profile.
  double tempo(double u) const noexcept;
  double time(double u) const noexcept;
  double progress(double time) const noexcept;

  Shape::Kind kind_ = Shape::Kind::kStep;
  double bpm_;
  double length_ = 0;
  /// The ratio of the two tempos; or its square, inverse or logarithm, if that is linear in u.
  double end_ = 0;
  double duration_ = 0;
  std::shared_ptr<const Profile> profile_;
};

}  // namespace tactus
