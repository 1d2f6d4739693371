#include <algorithm>
#include <span>

#include <tactus/error.hpp>
#include <tactus/timeline.hpp>

namespace tactus {
namespace {

void check(const Span& span) {
  checkFinite(span.beat.value, "a span's beat");
  checkFinite(span.travel.value, "a span's travel");
  checkFinite(span.rate, "a span's rate");
  if (span.rate <= 0) throw Error(ErrorCode::kRange, "a span's rate must be above 0");
  if (!span.loop) return;
  checkBeat(span.loop->start);
  checkBeat(span.loop->end);
  checkInterval(span.loop->length(), "a loop");
}

void check(std::span<const Span> spans) {
  for (const Span& span : spans) check(span);
  const auto outOfOrder = [](const Span& a, const Span& b) { return a.start >= b.start; };
  if (std::adjacent_find(spans.begin(), spans.end(), outOfOrder) != spans.end()) {
    throw Error(ErrorCode::kConflict, "each span must start after the one before");
  }
}

Error noSpans() { return {ErrorCode::kInvalid, "a timeline needs at least one span"}; }

/// Whether a reader that holds `old` has no need of `span`.
bool standsFor(const Span& old, const Span& span) {
  const bool sameTempo = span.live
                             ? span.tempo == old.tempo
                             : span.tempo.identical(old.tempo) || span.tempo.isExcerptOf(old.tempo);
  return sameTempo && span.start == old.start && span.beat == old.beat &&
         span.travel == old.travel && span.playing == old.playing && span.jump == old.jump &&
         span.loop == old.loop && span.rate == old.rate && span.live == old.live;
}

template <typename Item>
std::size_t countIn(const std::vector<Item>& items, BeatRange range) {
  const auto before = [&](Beats beat) {
    return std::partition_point(items.begin(), items.end(),
                                [&](const Item& item) { return item.beat < beat; });
  };
  return static_cast<std::size_t>(std::max(before(range.to) - before(range.from), {}));
}

/// Whether an excerpt would be much smaller. Never true of the excerpt itself.
bool isWorthCondensing(const TempoMap& map, BeatRange range) {
  constexpr std::size_t kSmall = 64;
  const Beats margin(2);
  range = {range.from - margin, range.to + margin};
  const std::size_t needed = countIn(map.markers(), range) + countIn(map.pins(), range);
  return map.markers().size() + map.pins().size() > 2 * needed + kSmall;
}

}  // namespace

Timeline::Timeline(std::vector<Span> spans) : spans_(std::move(spans)) {
  if (spans_.empty()) throw noSpans();
  check(spans_);
}

void Timeline::apply(const Splice& splice) {
  check(splice.spans);
  if (!splice.spans.empty() && splice.spans.front().start < splice.from) {
    throw Error(ErrorCode::kConflict, "a splice's spans must not start before it does");
  }
  const auto cut = std::partition_point(spans_.begin(), spans_.end(),
                                        [&](const Span& span) { return span.start < splice.from; });
  if (cut == spans_.begin() && splice.spans.empty()) throw noSpans();
  spans_.erase(cut, spans_.end());
  spans_.insert(spans_.end(), splice.spans.begin(), splice.spans.end());
}

std::optional<Splice> Timeline::spliceTo(const Timeline& newer) const {
  const std::vector<Span>& theirs = newer.spans_;
  const auto shared = std::partition_point(
      spans_.begin(), spans_.end(), [&](const Span& span) { return span.start < theirs[0].start; });
  const auto [stale, fresh] =
      std::mismatch(shared, spans_.end(), theirs.begin(), theirs.end(), standsFor);
  if (stale == spans_.end() && fresh == theirs.end()) return std::nullopt;
  const ServerTime from = std::min(stale == spans_.end() ? ServerTime::max() : stale->start,
                                   fresh == theirs.end() ? ServerTime::max() : fresh->start);
  return Splice{from, {fresh, theirs.end()}};
}

void Timeline::dropBefore(ServerTime time) {
  spans_.erase(spans_.begin(), spans_.begin() + static_cast<std::ptrdiff_t>(indexAt(time)));
}

void Timeline::condense(const TempoMap& current) {
  for (std::size_t i = 0; i + 1 < spans_.size(); ++i) {
    Span& span = spans_[i];
    if (span.live || span.tempo.identical(current)) continue;
    const BeatRange range = beatRange(i);
    if (isWorthCondensing(span.tempo, range)) span.tempo = span.tempo.excerpt(range.from, range.to);
  }
}

Timeline Timeline::shifted(Nanoseconds offset) const {
  Timeline result = *this;
  for (Span& span : result.spans_) span.start += offset;
  return result;
}

}  // namespace tactus
