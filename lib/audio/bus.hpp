#pragma once

#include <algorithm>
#include <vector>

#include "lib/audio/format.hpp"

namespace tactus::audio {

/// Where the mix adds up. Frame 0 is the start of the slice in hand. There is room for a whole fade
/// too, so a sound that is cut leaves its ending here and keeps no hold on its clip.
class Bus {
 public:
  /// Two neighbouring outputs. On a card's last output both are that one, at half the level.
  struct Pair {
    float* left;
    float* right;
    float level;

    void add(int frame, float leftSample, float rightSample) const {
      left[frame] += level * leftSample;
      right[frame] += level * rightSample;
    }
  };

  explicit Bus(Format format) : channels_(format.channels, std::vector<float>(capacity(format))) {}

  /// The most frames that may be added at once.
  static int capacity(Format format) { return std::max(kSliceFrames, format.fadeFrames()); }

  /// `channel` counts from 0, and must exist.
  Pair pair(int channel) {
    float* const left = channels_[channel].data();
    if (channel + 1 == std::ssize(channels_)) return {left, left, 0.5F};
    return {left, channels_[channel + 1].data(), 1};
  }

  /// Moves the first `frames` to `offset` in `out`, and the rest to the front.
  void drain(float* const* out, int offset, int frames) {
    for (std::vector<float>& channel : channels_) {
      std::copy_n(channel.begin(), frames, *out++ + offset);
      std::fill(std::shift_left(channel.begin(), channel.end(), frames), channel.end(), 0.0F);
    }
  }

 private:
  std::vector<std::vector<float>> channels_;
};

}  // namespace tactus::audio
