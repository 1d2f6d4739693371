#pragma once

#include <algorithm>

#include "lib/stretch/dsp/frames.hpp"
#include "lib/stretch/dsp/kernels.hpp"

namespace tactus::stretch {

/// Fades out the end of one sound under the start of the next. The end is rendered at once, so
/// whatever made it is free to be reset, and a fade may start in the middle of another.
class Crossfade {
 public:
  static constexpr int kMaxFrames = 2048;

  bool active() const { return done_ < length_; }
  void cancel() { length_ = 0; }

  /// `render(Output, frames)` writes how the old sound would have gone on. `likeness` is its
  /// correlation with the new one, 0 to 1.
  template <typename Render>
  void start(int channels, int frames, float likeness, Render render) {
    frames = std::clamp(frames, 1, kMaxFrames);
    float old[kMaxChannels][kMaxFrames];
    render(Output{{old[0], old[1]}}, frames);
    apply(channels, {{old[0], old[1]}}, frames);
    for (int c = 0; c < channels; ++c) std::copy_n(old[c], frames, tail_[c]);
    length_ = frames;
    done_ = 0;
    likeness_ = likeness;
    fadesIn_ = true;
  }

  /// Lets the new sound in at full level, as an attack needs.
  void skipFadeIn() { fadesIn_ = false; }

  /// Mixes the old sound into the new one's next frames.
  void apply(int channels, Output sound, int frames) {
    if (!active()) return;
    const int count = std::min(frames, length_ - done_);
    const float step = 1.0f / static_cast<float>(length_);
    const float first = static_cast<float>(done_) * step;
    for (int c = 0; c < channels; ++c) {
      if (fadesIn_) {
        kernels::crossfade(tail_[c] + done_, first, step, likeness_, sound[c], count);
      } else {
        kernels::addFaded(tail_[c] + done_, 1 - first, -step, sound[c], count);
      }
    }
    done_ += count;
  }

 private:
  float tail_[kMaxChannels][kMaxFrames] = {};
  int length_ = 0;
  int done_ = 0;
  float likeness_ = 1;
  bool fadesIn_ = true;
};

}  // namespace tactus::stretch
