#include "lib/timeline/plan.hpp"

#include <algorithm>

namespace tactus {
namespace {

using enum PendingChange::Kind;

void carryOut(const PendingChange& change, Span& span) {
  if (change.kind == kTempo) {
    setLive(span, TempoMap(change.bpm));
    return;
  }
  span.rate = 1;
  if (change.kind == kStop) span.playing = false;
}

/// `span`, taken up again further on.
Span advanced(Span span, Beats beat, Beats travel) {
  if (!span.playing) return span;
  const ServerTime start = Playhead(span).timeAt(travel - span.travel);
  if (start > span.start) {
    span.start = start;
    span.jump = false;
  }
  span.beat = beat;
  span.travel = travel;
  return span;
}

}  // namespace

Crossing quantise(const Span& span, Beats quantum) noexcept {
  const Crossing here{span.beat, Beats()};
  if (!span.playing || quantum == Beats()) return here;
  const Playhead playhead(span);
  const Grid grid{{}, quantum};
  auto crossing = playhead.nextOn(grid, -kSameBeat);
  if (const Loop* loop = playhead.loop()) {
    // The loop's end is never played, but as a bar line it counts.
    const bool endIsNext = grid.firstFrom(span.beat - kSameBeat) <= loop->end + kSameBeat;
    const Beats toWrap = loop->end - span.beat;
    if (!crossing || (endIsNext && crossing->distance > toWrap)) crossing = {loop->start, toWrap};
  }
  return crossing && crossing->distance > Beats() ? *crossing : here;
}

std::vector<Span> plan(const Span& first, std::vector<PendingChange>& pending) {
  // Tempo does not change which beats come, only when; so every landing follows from `first`.
  const auto landing = [&](const PendingChange& change) {
    if (change.kind != kEndOfNudge) return quantise(first, change.quantum);
    const Beats distance = change.travel - first.travel;
    return Crossing{Playhead(first).beatAfter(distance), distance};
  };
  for (PendingChange& change : pending) {
    if (change.kind != kEndOfNudge) change.travel = first.travel + landing(change).distance;
  }
  std::stable_sort(pending.begin(), pending.end(),
                   [](const auto& a, const auto& b) { return a.travel < b.travel; });

  std::vector<Span> spans;
  for (const PendingChange& change : pending) {
    Span span = advanced(spans.empty() ? first : spans.back(), landing(change).beat, change.travel);
    carryOut(change, span);
    if (!spans.empty() && spans.back().start == span.start) spans.pop_back();
    spans.push_back(std::move(span));
  }
  return spans;
}

void setLive(Span& span, TempoMap byTravel) noexcept {
  span.live = true;
  span.tempo = std::move(byTravel);
}

}  // namespace tactus
