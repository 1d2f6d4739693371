#pragma once

#include <cstdint>

namespace tactus {
namespace stretch {

struct Analysis;

constexpr int kMaxChannels = 2;

/// A view of decoded audio; it owns nothing. Samples must be finite and within +-1000.
/// Everything outside [0, frames) is silence.
struct Source {
  const float* channel[kMaxChannels] = {nullptr, nullptr};  ///< Planar; [1] is unused in mono.
  int channels = 1;
  std::int64_t frames = 0;
  double sampleRate = 48000;

  /// When loopEnd > loopStart, position loopEnd + x sounds as loopStart + x, for ever: a path keeps
  /// rising, by exactly loopEnd - loopStart each pass. The region may reach outside the audio.
  std::int64_t loopStart = 0;
  std::int64_t loopEnd = 0;

  /// The audio's first and last so many frames are faded. Stretchers read around their position, so
  /// they would otherwise cross from the silence outside into a clip that is cut hard, and click.
  int edgeFade = 0;

  /// Of this same audio; null until it is ready. Every mode plays without it.
  const Analysis* analysis = nullptr;

  bool loops() const { return loopEnd > loopStart; }

  /// The frame of the audio that sounds at `position`.
  std::int64_t wrap(std::int64_t position) const {
    if (!loops() || position < loopEnd) return position;
    return loopStart + (position - loopStart) % (loopEnd - loopStart);
  }

  /// Copies `count` frames of one channel from `position` on, through the loop, whose seam is
  /// smoothed. Real-time safe.
  void read(int channelIndex, std::int64_t position, int count, float* out) const;

  /// The same frames without a copy where that is possible, and otherwise read into `scratch`.
  const float* view(int channelIndex, std::int64_t position, int count, float* scratch) const;
};

}  // namespace stretch
}  // namespace tactus
