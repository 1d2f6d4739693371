#include "lib/song/lead.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace tactus {
namespace {

constexpr int kPlannedSteps = 1024;
constexpr Beats kNever{std::numeric_limits<double>::infinity()};
/// Looks past a corner, so that rounding cannot leave the walk just short of it.
constexpr Beats kJustPast{1e-6};

/// A tempo, and for how many beats it surely holds.
struct Step {
  std::optional<double> bpm;
  Beats length = kNever;
};

Step clipStep(const Deck& deck, const Clip& clip, Beats beat) {
  Beats length = kNever;
  if (const auto loop = loopOf(deck, clip)) {
    const Beats period = loop->end - loop->start;
    // A clip plays into its loop from beat 0.
    if (beat >= loop->end || beat < std::min(loop->start, Beats(0))) {
      beat -= period * std::floor((beat - loop->start) / period);
    }
    length = loop->end - beat;
  }
  const auto& markers = clip.warp.markers();
  const auto next = std::partition_point(markers.begin(), markers.end(),
                                         [&](const WarpMarker& each) { return each.beat <= beat; });
  if (next != markers.end()) length = std::min(length, next->beat - beat);
  return {std::clamp(clip.warp.tempoAt(beat), kMinBpm, kMaxBpm), length};
}

Step deckStep(const Song& song, Beats beat, Beats travel) {
  const Deck& deck = song.deck(song.lead);
  for (const Launch& launch : deck.launches) {
    if (travel < launch.from) return {std::nullopt, launch.from - travel};
    const Beats until = launch.until.value_or(kNever);
    if (travel >= until) continue;
    const Step step = clipStep(deck, song.clip(launch.clip), beat - launch.beat);
    return {step.bpm, std::min(step.length, until - travel)};
  }
  return {};
}

}  // namespace

std::optional<Beats> followLead(const Song& song, Transport& transport, ServerTime now) {
  const Landing start = transport.landing(now);
  const Span& span = transport.timeline().spanAt(start.time);
  const bool wraps = span.loop && start.beat < span.loop->end;

  double initialBpm =
      std::clamp(transport.timeline().positionAt(start.time).bpm / span.rate, kMinBpm, kMaxBpm);
  std::vector<TempoMarker> markers;
  Beats beat = start.beat;
  Beats travel = start.travel;
  for (int count = 0; count < kPlannedSteps && travel < Beats(kMaxBeat); ++count) {
    if (wraps && beat + kJustPast >= span.loop->end) beat = span.loop->start;
    Step step = deckStep(song, beat + kJustPast, travel + kJustPast);
    step.length += kJustPast;
    if (wraps) step.length = std::min(step.length, span.loop->end - beat);

    const double last = markers.empty() ? initialBpm : markers.back().bpm;
    if (step.bpm && count == 0) initialBpm = *step.bpm;
    if (step.bpm && count > 0 && *step.bpm != last) markers.push_back({travel, *step.bpm});
    beat += step.length;
    travel += step.length;
  }

  transport.conduct(now, TempoMap(initialBpm, std::move(markers)));
  if (travel >= Beats(kMaxBeat)) return std::nullopt;
  return start.travel + (travel - start.travel) / 2;
}

}  // namespace tactus
