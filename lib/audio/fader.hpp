#pragma once

// C++11: Bela compiles this.

namespace tactus {
namespace audio {

/// A gain that moves along an S-curve, in a fixed number of frames. It starts at 0.
class Fader {
 public:
  explicit Fader(int frames) : frames_(frames) {}

  void moveTo(float target) {
    if (target == target_) return;
    from_ = value();
    target_ = target;
    left_ = frames_;
  }

  /// Goes there at once.
  void jumpTo(float target) {
    target_ = target;
    left_ = 0;
  }

  bool moving() const { return left_ > 0; }

  /// The gain of the next frame.
  float next() {
    if (left_ == 0) return target_;
    --left_;
    return value();
  }

 private:
  float value() const {
    const float left = static_cast<float>(left_) / static_cast<float>(frames_);
    return target_ + (from_ - target_) * left * left * (3 - 2 * left);
  }

  int frames_;
  int left_ = 0;
  float from_ = 0;
  float target_ = 0;
};

}  // namespace audio
}  // namespace tactus
