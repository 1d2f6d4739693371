#pragma once

#include <cstdint>

#include "clients/bela/audio/timing.hpp"

namespace tactus {
namespace bela {

/// Frames over which the song is at rest, or its beat rises in a straight line.
struct Run {
  int frames;
  bool playing;
  bool jumped;  ///< It does not carry on from the run before.
  bool cutOff;  ///< A locate, a loop's wrap, a start or a stop comes right after it.
  Beats from;   ///< At its first frame.
  Beats step;   ///< From one frame to the next. 0 at rest.

  Beats to() const { return from + step * frames; }

  /// Whether an event on `beat` is due by its last frame. One on the very end of a loop is not.
  bool reaches(Beats beat) const { return beat <= from + step * (frames - (cutOff ? 2 : 1)); }
  /// The earliest beat that counts as played, if it starts with a jump.
  Beats entry() const { return from - step * 2; }
  /// The first frame at or after a beat that it reaches.
  int frameOf(Beats beat) const;
};

/// Cuts the card's frames into runs.
class Playhead {
 public:
  explicit Playhead(double rate) : rate_(rate) {}

  /// The longest run from `frame` on, of `most` frames or fewer.
  Run advance(const Timing& timing, std::int64_t frame, int most);

 private:
  double rate_;
  Run last_{0, false, false, false, Beats(), Beats()};
};

}  // namespace bela
}  // namespace tactus
