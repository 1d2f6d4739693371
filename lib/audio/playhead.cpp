#include "lib/audio/playhead.hpp"

#include <algorithm>

#include <tactus/limits.hpp>

namespace tactus::audio {

Playhead::Playhead(const Timeline& timeline, FrameClock clock, int frame) noexcept
    : timeline_(&timeline), clock_(clock), entry_(timeline.positionAt(clock.timeAt(frame))) {
  if (!playing()) return;
  const std::vector<Span>& spans = timeline.spans();
  std::size_t begin = timeline.indexAt(clock.timeAt(frame));
  std::size_t end = begin;
  while (begin > 0 && spans[begin - 1].playing) --begin;
  while (end < spans.size() && spans[end].playing) ++end;
  if (begin > 0) first_ = spans[begin].start;
  if (end < spans.size()) last_ = spans[end].start - Nanoseconds(1);
}

Beats Playhead::beatAt(double frame) const noexcept {
  // Travel already runs on through loops and locates; only a start or a stop needs extending.
  const ServerTime time = clock_.timeAt(frame);
  const ServerTime inside = std::clamp(time, first_, last_);
  const Position position = timeline_->positionAt(inside);
  const Beats beyond(toSeconds(time - inside) * position.bpm / kSecondsPerMinute);
  return entry_.beat + (position.travel - entry_.travel) + beyond;
}

}  // namespace tactus::audio
