#include "lib/clock/offset_estimator.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "lib/clock/numeric.hpp"

namespace tactus {
namespace {

constexpr std::size_t kFewestRuns = 12;
constexpr std::size_t kMostRuns = 1024;
constexpr std::size_t kRunLengthRatio = 4;
constexpr double kTimestampNoise = 1e-6;  // s

/// The floor of the round trips is a low quantile, not the least: a timer that fires early, as in
/// some switches and emulators, makes a freak that must not outweigh the rest.
constexpr double kFloorShare = 0.25;
constexpr double kUsualShare = 0.55;
constexpr double kFreakPenalty = 3;

/// A run whose round trip exceeds the floor by this many times the usual excess met congestion or
/// took another route. Its error may be all to one side, and so not average out.
constexpr double kDetourExcess = 12;

/// The variance of long runs is judged from few of them, so disagreement must be plain to count.
constexpr double kBiasSurprise = 4 * 4;
constexpr double kLargestBias = 2;  // in usual excesses

struct Wander {
  double variance;  ///< Gained by the drift in a second.
  double penalty;   ///< Minus twice the log of its prior probability.
};
/// A crystal in a room, one that is warming up, and a clock that NTP is steering.
constexpr std::array<Wander, 4> kWanders{{{1e-15, 0}, {3e-14, 4}, {1e-12, 10}, {1e-10, 16}}};

struct Run {
  OffsetBracket tightest;
  double variance;
  double detour;  ///< Its excess if it is a detour, and otherwise 0.
};

/// Cuts from the newest end, so that only the oldest run can be short.
std::vector<Run> cutIntoRuns(const std::vector<OffsetBracket>& brackets, std::size_t length) {
  std::vector<Run> runs;
  for (std::size_t end = brackets.size(); end > 0;) {
    const std::size_t begin = end - std::min(end, length);
    const OffsetBracket* out = &brackets[begin];
    const OffsetBracket* back = out;
    for (std::size_t i = begin + 1; i < end; ++i) {
      if (brackets[i].upper < out->upper) out = &brackets[i];
      if (brackets[i].lower > back->lower) back = &brackets[i];
    }
    runs.push_back({{(out->time + back->time) / 2, back->lower, out->upper}, 0, 0});
    end = begin;
  }
  std::reverse(runs.begin(), runs.end());
  return runs;
}

/// Gives each run a variance that grows with its round trip's distance from the floor. Returns the
/// usual excess.
double weighByExcess(std::vector<Run>& runs) {
  std::vector<double> widths;
  widths.reserve(runs.size());
  for (const Run& run : runs) widths.push_back(run.tightest.width());
  // With few runs even the best of them is well above the floor.
  const bool few = runs.size() < kFewestRuns;
  const double floor = quantile(widths, few ? 0 : kFloorShare);
  const double usual = few ? std::fabs(floor) : quantile(widths, kUsualShare) - floor;
  const double unit = std::max(usual, kTimestampNoise);
  for (Run& run : runs) {
    const double above = run.tightest.width() - floor;
    const double excess = std::max(above, -kFreakPenalty * above);
    run.detour = excess > kDetourExcess * unit ? excess : 0;
    run.variance = squared(std::min(excess, kDetourExcess * unit)) + squared(2 * unit);
  }
  return unit;
}

/// Scales the variances to the scatter between neighbours, which drift and steps hardly touch.
void scaleToScatter(std::vector<Run>& runs) {
  // An excess shared at random between the two directions gives 1/12. That stands in as two
  // observations, lest a few runs agree by luck.
  std::vector<double> ratios(2, 1.0 / 12);
  for (std::size_t i = 1; i < runs.size(); ++i) {
    const Run& a = runs[i - 1];
    const Run& b = runs[i];
    if (a.detour > 0 || b.detour > 0) continue;
    ratios.push_back(squared(b.tightest.middle() - a.tightest.middle()) /
                     (a.variance + b.variance));
  }
  double sum = 0;
  for (const double ratio : ratios) sum += std::min(ratio, 1.0);
  const double scale = sum / static_cast<double>(ratios.size());
  for (Run& run : runs) run.variance = scale * run.variance + squared(kTimestampNoise);
}

struct Candidate {
  OffsetFit fit;
  double weight;
};

OffsetFit blend(const std::vector<Candidate>& candidates) {
  double total = 0;
  for (const Candidate& candidate : candidates) total += candidate.weight;
  OffsetFit mean;
  for (const Candidate& candidate : candidates) {
    const double share = candidate.weight / total;
    mean.offset += share * candidate.fit.offset;
    mean.drift += share * candidate.fit.drift;
    mean.offsetVariance += share * candidate.fit.offsetVariance;
    mean.driftVariance += share * candidate.fit.driftVariance;
  }
  return mean;
}

/// Filters under each kind of wander, and believes each as far as it explains the runs.
OffsetFit filterRuns(const std::vector<Run>& runs, double now) {
  std::vector<Candidate> candidates;
  std::vector<double> costs;
  for (const Wander& wander : kWanders) {
    OffsetFilter filter(runs.front().tightest.time, wander.variance);
    double cost = wander.penalty;
    bool anchored = false;
    for (const Run& run : runs) {
      const double offset = run.tightest.middle();
      filter.advanceTo(run.tightest.time);
      if (run.detour == 0) {
        cost += filter.observe(offset, run.variance);
        anchored = true;
      } else if (anchored) {
        cost += filter.observeIfLikely(offset, run.variance, run.detour);
      }
    }
    filter.advanceTo(now);
    candidates.push_back({filter.fit(), 0});
    costs.push_back(cost);
  }
  const double least = *std::min_element(costs.begin(), costs.end());
  for (std::size_t i = 0; i < costs.size(); ++i) {
    candidates[i].weight = std::exp((least - costs[i]) / 2);
  }
  return blend(candidates);
}

struct LevelFit {
  OffsetFit fit;
  double usualExcess;
};

/// The square of that part of their disagreement which noise does not explain.
double squaredBias(const OffsetFit& a, const OffsetFit& b) {
  const double explained = kBiasSurprise * (a.offsetVariance + b.offsetVariance);
  return std::max(0.0, squared(a.offset - b.offset) - explained);
}

/// Shorter runs are biased if the two directions jitter unequally, so a bias counts against them.
OffsetFit refine(const OffsetFit& longer, const OffsetFit& shorter) {
  // Both come from the same probes, so the better one deserves more than its inverse variance.
  return blend({{longer, squared(shorter.offsetVariance + squaredBias(longer, shorter))},
                {shorter, squared(longer.offsetVariance)}});
}

}  // namespace

OffsetFit estimateOffset(const std::deque<OffsetBracket>& history, double now, double driftGuess) {
  // Taking out the guessed line lets brackets from different times be compared.
  const double offsetGuess = history.back().middle();
  std::vector<OffsetBracket> level(history.begin(), history.end());
  for (OffsetBracket& bracket : level) {
    const double trend = offsetGuess + driftGuess * (bracket.time - now);
    bracket.lower -= trend;
    bracket.upper -= trend;
  }
  const auto fitRunsOf = [&](std::size_t length) {
    std::vector<Run> runs = cutIntoRuns(level, length);
    const double usualExcess = weighByExcess(runs);
    scaleToScatter(runs);
    for (Run& run : runs) {
      const double trend = driftGuess * (run.tightest.time - now);
      run.tightest.lower += trend;
      run.tightest.upper += trend;
    }
    return LevelFit{filterRuns(runs, now), usualExcess};
  };

  const std::size_t shortest = (level.size() + kMostRuns - 1) / kMostRuns;
  std::size_t length = std::max(shortest, level.size() / kFewestRuns);
  LevelFit finest = fitRunsOf(length);
  OffsetFit fit = finest.fit;
  while (length > shortest) {
    length = std::max(shortest, length / kRunLengthRatio);
    finest = fitRunsOf(length);
    fit = refine(fit, finest.fit);
  }
  // Jitter cannot bias by more than its own size. Past that, the drift has changed under the
  // longer runs.
  if (squaredBias(fit, finest.fit) > squared(kLargestBias * finest.usualExcess)) fit = finest.fit;
  fit.offset += offsetGuess;
  return fit;
}

}  // namespace tactus
