#include <algorithm>

#include <tactus/ticks.hpp>
#include <tactus/timeline.hpp>

#include "lib/timeline/playhead.hpp"

namespace tactus {
namespace {

using enum Discontinuity::Kind;

/// What breaks, if anything, where `next` takes over from `span`.
std::optional<Discontinuity::Kind> breakBetween(const Span& span, const Span& next) {
  if (next.jump) return kLocate;
  if (next.playing != span.playing) return next.playing ? kStart : kStop;
  const Playhead playhead(span);
  if (!playhead.loop()) return std::nullopt;
  // A quantised change often lands on the wrap itself.
  const Beats before = playhead.at(next.start - Nanoseconds(1)).beat;
  const Beats after = Playhead(next).at(next.start).beat;
  return after < before - kSameBeat ? std::optional(kLoop) : std::nullopt;
}

}  // namespace

std::size_t Timeline::indexAt(ServerTime time) const noexcept {
  const auto next = std::partition_point(spans_.begin() + 1, spans_.end(),
                                         [&](const Span& span) { return span.start <= time; });
  return static_cast<std::size_t>(next - spans_.begin()) - 1;
}

Position Timeline::positionAt(ServerTime time) const noexcept {
  return Playhead(spanAt(time)).at(time);
}

std::optional<ServerTime> Timeline::timeAtTravel(Beats travel) const noexcept {
  const Span& span = *std::prev(std::partition_point(
      spans_.begin() + 1, spans_.end(), [&](const Span& each) { return each.travel <= travel; }));
  if (!span.playing) return std::nullopt;
  return Playhead(span).timeAt(travel - span.travel);
}

std::optional<ServerTime> Timeline::nextTimeAt(Beats beat, ServerTime from) const noexcept {
  const auto tick = TickCursor::atBeat(beat, from).peek(*this);
  return tick ? std::optional(tick->time) : std::nullopt;
}

std::optional<Discontinuity> Timeline::nextDiscontinuity(ServerTime after) const noexcept {
  const Span& first = spans_.front();
  if (after < first.start && first.jump) return Discontinuity{first.start, kLocate};
  for (std::size_t i = indexAt(after); i < spans_.size(); ++i) {
    const Span& span = spans_[i];
    const Span* next = i + 1 < spans_.size() ? &spans_[i + 1] : nullptr;
    const auto wrap = Playhead(span).nextWrap(std::max(after, span.start));
    if (wrap && *wrap > after && (!next || *wrap < next->start)) return Discontinuity{*wrap, kLoop};
    if (!next) break;
    if (const auto kind = breakBetween(span, *next)) return Discontinuity{next->start, *kind};
  }
  return std::nullopt;
}

BeatRange Timeline::beatRange(std::size_t index) const noexcept {
  const Span& span = spans_[index];
  const Beats origin = span.live ? span.travel : span.beat;
  if (!span.playing) return {origin, origin};
  const bool isLast = index + 1 == spans_.size();
  const Beats end = isLast ? std::max(origin, Beats(kMaxBeat))
                           : origin + (spans_[index + 1].travel - span.travel);
  const Loop* loop = span.live ? nullptr : Playhead(span).loop();
  if (loop && end >= loop->end - kSameBeat) return {std::min(origin, loop->start), loop->end};
  return {origin, end};
}

}  // namespace tactus
