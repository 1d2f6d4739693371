#pragma once

// C++11, and right under -ffast-math: Bela compiles this.

#include <tactus/warp_map.hpp>

#include "lib/stretch/source.hpp"

namespace tactus {
namespace audio {

/// Audio that is addressed by its clip's beats. Only construction and destruction allocate.
class WarpedSource {
 public:
  /// Repeats the beats from `loopStart` to `loopEnd`, if they span a frame or more.
  WarpedSource(const stretch::Source& audio, WarpMap warp, Beats loopStart, Beats loopEnd);

  /// The audio, with the loop in whole frames.
  const stretch::Source& source() const { return source_; }
  /// Continuous and rising: each pass of the loop adds the loop's length in whole frames.
  double frameAt(Beats clipBeat) const noexcept;

 private:
  stretch::Source source_;
  WarpMap warp_;
  Beats loopStart_;
  Beats loopLength_;
  ClipSeconds loopStartSeconds_;
  double loopFramesPerSecond_ = 0;
};

}  // namespace audio
}  // namespace tactus
