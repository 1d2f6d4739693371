// Greedy: from each marker, the longest ramp that keeps to the function's integral. A ramp's two
// tempos are scaled together so that it ends on time, so errors do not add up along the map.

#include <algorithm>
#include <cmath>
#include <span>

#include <tactus/error.hpp>
#include <tactus/fit.hpp>

#include "lib/timeline/ramp.hpp"
#include "lib/timeline/tempo_samples.hpp"

namespace tactus {
namespace {

/// Shares of the tolerance: for a ramp's own error, and for the lateness that unscaled ramps may
/// hand on. The rest is for the samples' error.
constexpr double kRampShare = 0.7;
constexpr double kDriftShare = 0.1;

using Samples = std::span<const TempoSample>;

struct Candidate {
  double fromBpm;
  double toBpm;
  Shape shape;
  /// How late the map is at the ramp's end.
  double drift;
};

Candidate propose(Samples samples, const Shape& shape, double drift, double tolerance) {
  const double beats = samples.back().beat - samples.front().beat;
  const double seconds = samples.back().seconds - samples.front().seconds;
  const auto scaledBy = [&](double factor) {
    const double from = std::clamp(samples.front().bpmAfter * factor, kMinBpm, kMaxBpm);
    const double to = std::clamp(samples.back().bpmBefore * factor, kMinBpm, kMaxBpm);
    const double late = Ramp(from, to, beats, shape.kind()).duration() - seconds;
    return Candidate{from, to, from == to ? Shape::step() : shape, drift + late};
  };
  // The function's own tempos read better, where they will do.
  Candidate plain = scaledBy(1);
  if (std::abs(plain.drift) <= kDriftShare * tolerance || seconds <= 0) return plain;
  return scaledBy(1 + (plain.drift - drift) / seconds);
}

bool fits(const Candidate& candidate, Samples samples, double tolerance) {
  // A cubic whose end slopes are at most m strays at most m h / 4 from its chord.
  constexpr double kBulge = 0.25;
  if (std::abs(candidate.drift) > 2 * kDriftShare * tolerance) return false;
  const TempoSample& start = samples.front();
  const Ramp ramp(candidate.fromBpm, candidate.toBpm, samples.back().beat - start.beat,
                  candidate.shape.kind());
  const auto error = [&](const TempoSample& sample, double bpm, double width) {
    const double beats = sample.beat - start.beat;
    const double slope = kSecondsPerMinute * (1 / ramp.tempoAt(beats) - 1 / bpm);
    return std::abs(start.seconds + ramp.secondsAt(beats) - sample.seconds) +
           kBulge * width * std::abs(slope);
  };
  const auto strays = [&](const TempoSample& a, const TempoSample& b) {
    const double width = b.beat - a.beat;
    return std::max(error(a, a.bpmAfter, width), error(b, b.bpmBefore, width)) >
           kRampShare * tolerance;
  };
  return std::adjacent_find(samples.begin(), samples.end(), strays) == samples.end();
}

std::optional<Candidate> rampOver(Samples samples, double drift, double tolerance) {
  for (const Shape& shape :
       {Shape::linear(), Shape::exponential(), Shape::linearTime(), Shape::linearPeriod()}) {
    Candidate candidate = propose(samples, shape, drift, tolerance);
    if (fits(candidate, samples, tolerance)) return candidate;
  }
  return std::nullopt;
}

/// The longest ramp from the first sample, and the index of the sample at which it ends.
std::pair<Candidate, std::size_t> longestRamp(Samples samples, double drift, double tolerance) {
  Candidate best = propose(samples.first(2), Shape::linearPeriod(), drift, tolerance);
  std::size_t good = 1;
  std::size_t bad = samples.size();
  while (good + 1 < bad) {
    const std::size_t end = std::min(2 * good, (good + bad) / 2);
    if (auto candidate = rampOver(samples.first(end + 1), drift, tolerance)) {
      best = std::move(*candidate);
      good = end;
    } else {
      bad = end;
    }
  }
  return {best, good};
}

void leaveAt(TempoMarker& marker, double bpm) {
  if (marker.shape == Shape::step()) marker.bpm = bpm;
  if (marker.bpm != bpm) marker.jump = bpm;
}

}  // namespace

TempoMap fitTempo(const TempoFunction& tempo, Beats end, SongSeconds tolerance) {
  checkBeat(end);
  checkFinite(tolerance.value, "the tolerance");
  if (end.value <= 0 || tolerance.value <= 0) {
    throw Error(ErrorCode::kRange, "a fit needs a last beat and a tolerance that are above 0");
  }
  const std::vector<TempoSample> samples = sampleTempo(tempo, end.value, tolerance.value);

  double initialBpm = kDefaultBpm;
  std::vector<TempoMarker> markers;
  double drift = 0;
  for (Samples rest = samples; rest.size() > 1;) {
    const auto [ramp, last] = longestRamp(rest, drift, tolerance.value);
    if (markers.empty()) {
      initialBpm = ramp.fromBpm;
    } else {
      leaveAt(markers.back(), ramp.fromBpm);
    }
    markers.push_back({Beats(rest[last].beat), ramp.toBpm, ramp.shape});
    checkMarkerCount(markers.size());
    drift = ramp.drift;
    rest = rest.subspan(last);
  }
  leaveAt(markers.back(), samples.back().bpmAfter);
  return TempoMap(initialBpm, std::move(markers));
}

}  // namespace tactus
