#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "lib/stretch/source.hpp"

namespace tactus::stretch {

/// A whole position in a source.
using Frame = std::int64_t;

/// A duration in the source's frames, and at least one.
inline int framesIn(const Source& source, double seconds) {
  return std::max(1, static_cast<int>(seconds * source.sampleRate));
}

inline Frame floorFrame(double position) { return static_cast<Frame>(std::floor(position)); }
inline Frame nearestFrame(double position) { return floorFrame(position + 0.5); }

inline Source withoutLoop(Source source) {
  source.loopStart = source.loopEnd = 0;
  return source;
}

/// Somewhere to write two channels.
struct Output {
  float* channel[kMaxChannels];

  float* operator[](int index) const { return channel[index]; }
  Output operator+(int frames) const { return {{channel[0] + frames, channel[1] + frames}}; }
};

}  // namespace tactus::stretch
