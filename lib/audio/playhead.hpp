#pragma once

#include <cmath>

#include <tactus/timeline.hpp>

namespace tactus::audio {

/// When each frame is heard. Frame 0 is the start of the slice in hand.
struct FrameClock {
  ServerTime origin{};
  double frameNanoseconds = 1;

  ServerTime timeAt(double frame) const {
    return origin + Nanoseconds(std::llround(frame * frameNanoseconds));
  }
  double frameAt(ServerTime time) const {
    return static_cast<double>((time - origin).count()) / frameNanoseconds;
  }
  FrameClock after(int frames) const { return {timeAt(frames), frameNanoseconds}; }
};

/// One unbroken run of the timeline, carried on smoothly past the leap, start or stop at each end.
/// Stretchers read ahead and behind, and fades overlap the ends, so they must not see the breaks.
class Playhead {
 public:
  /// Stopped.
  Playhead() = default;
  /// The run that is under way at `frame`. It keeps a reference to `timeline`.
  Playhead(const Timeline& timeline, FrameClock clock, int frame) noexcept;

  /// Where it was at the frame that chose the run.
  const Position& entry() const { return entry_; }
  bool playing() const { return entry_.playing; }
  /// Continuous and rising. Only while playing().
  Beats beatAt(double frame) const noexcept;

  const FrameClock& clock() const { return clock_; }
  void setClock(FrameClock clock) { clock_ = clock; }

 private:
  const Timeline* timeline_ = nullptr;
  FrameClock clock_;
  Position entry_;
  /// The first and last instants at which the timeline plays, on either side of the entry.
  ServerTime first_ = ServerTime::min();
  ServerTime last_ = ServerTime::max();
};

}  // namespace tactus::audio
