// Every change is the same three steps: draft the span that would start at the effective time,
// alter it, and commit it, which plans the pending changes again behind it.

#include <algorithm>
#include <cmath>

#include <tactus/error.hpp>
#include <tactus/transport.hpp>

#include "lib/timeline/plan.hpp"

namespace tactus {
namespace {

using enum PendingChange::Kind;

/// The least that a nudge or a correction is spread over.
constexpr Beats kShortestBend{1};
/// How far each may bend a steady tempo.
constexpr double kNudgeBend = 0.5;
constexpr double kSteerBend = 0.05;

constexpr std::size_t kTapsAveraged = 8;
constexpr Nanoseconds kLongestTap = std::chrono::seconds(3);

void checkQuantum(Beats quantum) {
  if (quantum != Beats()) checkInterval(quantum, "a quantum");
}

void checkNudge(Beats amount) {
  checkFinite(amount.value, "a nudge");
  if (std::abs(amount.value) <= Transport::kMaxNudge.value) return;
  throw Error(ErrorCode::kRange, "a nudge of " + decimal(amount.value) +
                                     " beats is too far; give at most 64 either way, or locate");
}

/// Whether `next` only carries on what `span` was doing.
bool continues(const Span& span, const Span& next) {
  return span.start < next.start && !next.jump && span.playing == next.playing &&
         span.loop == next.loop && span.rate == next.rate && span.live == next.live &&
         span.tempo.identical(next.tempo);
}

}  // namespace

struct Transport::Draft {
  void cancel(PendingChange::Kind kind) {
    std::erase_if(pending, [&](const PendingChange& change) { return change.kind == kind; });
  }

  void locate(Beats beat) {
    checkBeat(beat);
    span.beat = beat;
    span.jump = true;
  }

  /// The beats that a nudge under way has yet to gain.
  Beats owed() const {
    for (const PendingChange& change : pending) {
      if (change.kind != kEndOfNudge) continue;
      const Playhead playhead(span);
      const Beats left = change.travel - span.travel;
      return left - playhead.distanceAfter(playhead.secondsTo(left) / span.rate);
    }
    return {};
  }

  /// Plays `gain` more beats in the time that a few would have taken.
  void bend(Beats gain, double most) {
    cancel(kEndOfNudge);
    span.rate = 1;
    if (std::abs(gain.value) < kSameBeat.value) return;
    const Beats few = std::max(kShortestBend, Beats(std::abs(gain.value) / most));
    const Playhead playhead(span);
    span.rate = playhead.secondsTo(few + gain) / playhead.secondsTo(few);
    pending.push_back({.kind = kEndOfNudge, .travel = span.travel + few + gain});
  }

  Span span;
  std::vector<PendingChange> pending;
};

Transport::Transport(const TempoMap& map, Nanoseconds lookAhead)
    : Transport(Timeline({Span{.tempo = map}}), map, lookAhead) {}

Transport::Transport(Timeline timeline, TempoMap map, Nanoseconds lookAhead,
                     std::vector<PendingChange> pending)
    : timeline_(std::move(timeline)),
      map_(std::move(map)),
      lookAhead_(lookAhead),
      pending_(std::move(pending)) {
  if (lookAhead < Nanoseconds::zero()) {
    throw Error(ErrorCode::kRange, "the look-ahead cannot be negative; give 0 or more");
  }
  for (const PendingChange& change : pending_) {
    checkFinite(change.travel.value, "a pending change's travel");
    checkQuantum(change.quantum);
    if (change.kind == kTempo) checkTempo(change.bpm);
  }
}

void Transport::play(ServerTime now, std::optional<Beats> beat) {
  Draft next = draft(now);
  if (beat) next.locate(*beat);
  next.span.playing = true;
  next.cancel(kStop);
  commit(now, std::move(next));
}

void Transport::stop(ServerTime now, Beats quantum) {
  checkQuantum(quantum);
  Draft next = draft(now);
  next.cancel(kStop);
  if (next.span.playing) next.pending.push_back({.kind = kStop, .quantum = quantum});
  commit(now, std::move(next));
}

void Transport::locate(ServerTime now, Beats beat) {
  Draft next = draft(now);
  next.locate(beat);
  commit(now, std::move(next));
}

void Transport::loop(ServerTime now, Loop loop) {
  checkBeat(loop.start);
  checkBeat(loop.end);
  if (loop.end <= loop.start) {
    throw Error(ErrorCode::kRange, "a loop cannot end at beat " + decimal(loop.end.value) +
                                       "; give an end after its start, " +
                                       decimal(loop.start.value));
  }
  checkInterval(loop.length(), "a loop");
  Draft next = draft(now);
  next.span.loop = loop;
  commit(now, std::move(next));
}

void Transport::unloop(ServerTime now) {
  Draft next = draft(now);
  next.span.loop.reset();
  commit(now, std::move(next));
}

void Transport::setTempo(ServerTime now, double bpm, Beats quantum) {
  checkTempo(bpm);
  checkQuantum(quantum);
  Draft next = draft(now);
  const Beats travel = next.span.travel + quantise(next.span, quantum).distance;
  std::erase_if(next.pending, [&](const PendingChange& change) {
    return change.kind == kTempo && std::abs((change.travel - travel).value) < kSameBeat.value;
  });
  if (quantum != Beats() && next.pending.size() >= kMaxPending) {
    throw Error(ErrorCode::kRange, "64 changes are waiting for their beats; let some land first");
  }
  next.pending.push_back({.kind = kTempo, .quantum = quantum, .bpm = bpm});
  commit(now, std::move(next));
}

void Transport::ramp(ServerTime now, double bpm, Beats length, const Shape& shape) {
  checkTempo(bpm);
  checkInterval(length, "a ramp");
  const Span span = draft(now).span;
  const double present = Playhead(span).tempoAt(span.beat, span.travel) / span.rate;
  const double from = std::clamp(present, kMinBpm, kMaxBpm);
  std::vector<TempoMarker> markers = {{span.travel + length, bpm, shape}};
  if (span.travel > Beats()) markers.push_back({span.travel, from});
  conduct(now, TempoMap(from, std::move(markers)));
}

void Transport::conduct(ServerTime now, const TempoMap& byTravel) {
  Draft next = draft(now);
  setLive(next.span, byTravel.withBuiltInShapes());
  commit(now, std::move(next));
}

void Transport::tap(ServerTime now) {
  if (!taps_.empty()) {
    const Nanoseconds gap = now - taps_.back();
    // Faster than any tempo: a switch that bounced.
    if (toSeconds(gap) < kSecondsPerMinute / kMaxBpm) return;
    if (gap > kLongestTap) taps_.clear();
  }
  if (taps_.size() == kTapsAveraged) taps_.erase(taps_.begin());
  taps_.push_back(now);
  if (taps_.size() < 2) return;
  const double period = toSeconds(now - taps_.front()) / static_cast<double>(taps_.size() - 1);
  setTempo(now, std::min(kSecondsPerMinute / period, kMaxBpm));
}

void Transport::follow(ServerTime now) {
  Draft next = draft(now);
  next.span.live = false;
  next.span.tempo = map_;
  commit(now, std::move(next));
}

void Transport::setMap(ServerTime now, TempoMap map) {
  map_ = std::move(map);
  commit(now, draft(now));
}

void Transport::nudge(ServerTime now, Beats amount) {
  checkNudge(amount);
  Draft next = draft(now);
  if (!next.span.playing) {
    throw Error(ErrorCode::kConflict, "the transport is stopped; play before you nudge, or locate");
  }
  const Beats gain = next.owed() + amount;
  checkNudge(gain);
  next.bend(gain, kNudgeBend);
  commit(now, std::move(next));
}

void Transport::steer(ServerTime now, double bpm, Beats phaseError) {
  checkNudge(phaseError);
  Draft next = draft(now);
  setLive(next.span, TempoMap(bpm));
  if (next.span.playing) next.bend(phaseError, kSteerBend);
  commit(now, std::move(next));
}

Landing Transport::landing(ServerTime now, Beats quantum) const {
  checkQuantum(quantum);
  const Span span = draft(now).span;
  const Crossing crossing = quantise(span, quantum);
  const Beats travel = span.travel + crossing.distance;
  if (crossing.distance == Beats()) return {span.start, crossing.beat, travel};
  // Pending tempos count. If a stop comes first, all that is known is when it would have been.
  const auto time = timeline_.timeAtTravel(travel);
  return {time.value_or(Playhead(span).timeAt(crossing.distance)), crossing.beat, travel};
}

Transport::Draft Transport::draft(ServerTime now) const {
  const ServerTime time = std::max(now + lookAhead_, lastChange_);
  Draft next{timeline_.spanAt(time), pending_};
  const Position position = Playhead(next.span).at(time);
  next.span.jump = next.span.jump && next.span.start == time;
  next.span.start = time;
  next.span.beat = position.beat;
  next.span.travel = position.travel;
  if (!next.span.live) next.span.tempo = map_;
  std::erase_if(next.pending, [&](const PendingChange& change) {
    return !position.playing || change.travel <= position.travel;
  });
  return next;
}

void Transport::commit(ServerTime now, Draft draft) {
  const ServerTime time = draft.span.start;
  Splice splice{time, plan(draft.span, draft.pending)};
  const bool isReplaced = !splice.spans.empty() && splice.spans.front().start == time;
  if (!isReplaced && !continues(timeline_.spanAt(time), draft.span)) {
    splice.spans.insert(splice.spans.begin(), draft.span);
  }
  timeline_.apply(splice);
  timeline_.dropBefore(now - Timeline::kHistory);
  timeline_.condense(map_);

  // Those that landed at once are done.
  const Span& current = timeline_.spanAt(time);
  std::erase_if(draft.pending, [&](const PendingChange& change) {
    return !current.playing || change.travel <= current.travel;
  });
  pending_ = std::move(draft.pending);
  lastChange_ = time;
}

}  // namespace tactus
