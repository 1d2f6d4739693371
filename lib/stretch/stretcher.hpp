#pragma once

#include "lib/stretch/source.hpp"

namespace tactus {
namespace stretch {

/// Pitch ratios are clamped to this range, a little over +-24 semitones.
constexpr double kMinPitch = 1.0 / 16;
constexpr double kMaxPitch = 4.5;

inline double clampPitch(double pitch) {
  return pitch < kMinPitch ? kMinPitch : (pitch > kMaxPitch ? kMaxPitch : pitch);
}

/// Where in the source each output instant is, and at what pitch.
///
/// `frame` counts output frames from the first frame of the block being processed. It may be
/// fractional, up to about half a second before the block, and a second or so after it. Answer for
/// the motion now playing, extended smoothly both ways: a jump is not part of a path, but a reset
/// between two blocks. What is said of the future may change from one block to the next. Expect
/// about ten calls a block.
class Path {
 public:
  /// The position in source frames. Continuous and never falling.
  virtual double position(double frame) const = 0;

  /// The frequency ratio; 1 is the source's own pitch. It may step or glide. Asked only within the
  /// block.
  virtual double pitch(double frame) const = 0;

 protected:
  ~Path() = default;
};

/// A path at one speed and one pitch.
class StraightPath final : public Path {
 public:
  /// `speed` is in source frames per output frame.
  StraightPath(double start, double speed, double pitch = 1)
      : start_(start), speed_(speed), pitch_(pitch) {}

  double position(double frame) const override { return start_ + speed_ * frame; }
  double pitch(double /*frame*/) const override { return pitch_; }

 private:
  double start_;
  double speed_;
  double pitch_;
};

/// Plays a source along a path, with no latency. Only construction and destruction may allocate;
/// all else is real-time safe. No pointer is kept between calls.
class Stretcher {
 public:
  virtual ~Stretcher() = default;

  /// Forgets what was playing: the next block starts cleanly, with no fade, wherever its path says.
  /// Call it for a start, a jump or another clip. A new stretcher is already reset.
  virtual void reset() = 0;

  /// Overwrites `frames` (any number, 0 too) of `left` and `right`. A mono source fills both.
  virtual void process(const Source& source, const Path& path, float* left, float* right,
                       int frames) = 0;
};

}  // namespace stretch
}  // namespace tactus
