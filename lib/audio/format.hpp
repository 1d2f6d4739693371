#pragma once

#include <cmath>

#include <tactus/units.hpp>

namespace tactus::audio {

/// The engine works in slices no longer than this, whatever the sound card's block.
inline constexpr int kSliceFrames = 128;

/// The sound that an engine makes.
struct Format {
  int rate = 48'000;
  int channels = 2;

  /// How long every fade takes: 5 ms.
  int fadeFrames() const { return framesIn(0.005); }
  int framesIn(double seconds) const { return static_cast<int>(std::ceil(seconds * rate)); }

  bool operator==(const Format&) const = default;
};

/// What a sound card asks to have filled.
struct Block {
  float* const* channels;
  int frames;
  Nanoseconds latency;  ///< From now until its first frame is heard, as far as the driver says.
  bool xrun;
};

}  // namespace tactus::audio
