// The cursor's place is a travel, not a time: tempo changes move a tick in time but never in
// travel, so however the timeline is rewritten, "the first tick after the last one" means the same
// tick.

#include <algorithm>

#include <tactus/ticks.hpp>

#include "lib/timeline/playhead.hpp"

namespace tactus {
namespace {

/// Far enough past a tick that no rounding finds it again.
constexpr Beats kClear = kSameBeat * 4;
/// Spans overlap a little, so that no tick can fall between two.
constexpr Beats kSpanStart = kSameBeat * -2;

Tick tickAt(const Span& span, Crossing crossing) {
  const Playhead playhead(span);
  const Beats distance = std::max(crossing.distance, Beats());
  const Beats travel = span.travel + distance;
  return {playhead.timeAt(distance), crossing.beat, travel,
          playhead.tempoAt(crossing.beat, travel)};
}

std::optional<Crossing> firstFromTime(const Span& span, const Grid& grid, ServerTime from) {
  const Playhead playhead(span);
  if (from <= span.start) return playhead.nextOn(grid, kSpanStart);
  const auto crossing = playhead.nextOn(grid, playhead.distanceAt(from) - kSameBeat);
  if (!crossing || tickAt(span, *crossing).time >= from) return crossing;
  return playhead.nextOn(grid, crossing->distance + kClear);
}

}  // namespace

TickCursor::TickCursor(Beats subdivision, ServerTime from) : TickCursor({}, subdivision, from) {
  checkInterval(subdivision, "a subdivision");
}

TickCursor TickCursor::atBeat(Beats beat, ServerTime from) noexcept { return {beat, {}, from}; }

std::optional<Tick> TickCursor::peek(const Timeline& timeline) const noexcept {
  const Grid grid{origin_, period_};
  const std::vector<Span>& spans = timeline.spans();
  std::size_t index = timeline.indexAt(from_);
  bool resumes = lastTravel_.has_value();
  const Beats resumeAt = lastTravel_.value_or(Beats()) + kClear;
  while (resumes && index > 0 && spans[index].travel > resumeAt) --index;

  for (; index < spans.size(); ++index) {
    const Span& span = spans[index];
    // Whatever was given ahead of time, a locate that came later starts afresh.
    if (span.jump && span.start > from_) resumes = false;
    if (!span.playing) continue;
    const auto crossing =
        resumes ? Playhead(span).nextOn(grid, std::max(kSpanStart, resumeAt - span.travel))
                : firstFromTime(span, grid, from_);
    if (!crossing) continue;
    const bool isLast = index + 1 == spans.size();
    if (isLast || span.travel + crossing->distance < spans[index + 1].travel - kSameBeat) {
      return tickAt(span, *crossing);
    }
  }
  return std::nullopt;
}

std::optional<Tick> TickCursor::next(const Timeline& timeline, ServerTime until) noexcept {
  const auto tick = peek(timeline);
  if (!tick || tick->time > until) return std::nullopt;
  from_ = timeline.spanAt(tick->time).start;
  lastTravel_ = tick->travel;
  return tick;
}

void TickCursor::restart(ServerTime from) noexcept {
  from_ = from;
  lastTravel_.reset();
}

}  // namespace tactus
