#include "lib/stretch/analysis/change_point.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <vector>

namespace tactus::stretch {
namespace {

// Differencing takes away the tones that an attack starts over. Once suits a thud, twice a click.
constexpr int kMostDifferences = 2;

// Detail this far below the span's mean power, such as a resampler's ringing, is no start.
constexpr double kFloor = 1e-4;

// The least gain in log-likelihood, for each frame of the span, that counts as a change.
constexpr double kLeastEvidence = 0.03;

// A lossy codec spreads noise ahead of a hit. The hit is then a later leap in power, from one such
// span to the next, which is steeper than a gradual attack can be that far in.
constexpr double kLeapSeconds = 0.0007;
constexpr int kLeastSpansBeforeLeap = 2;
constexpr double kLeastLeap = 6;

struct Split {
  int index = 0;
  double evidence = 0;
};

/// Models the span as noise of one power and then of a higher one, and finds the likeliest split.
Split likeliestRise(const std::vector<float>& power) {
  const int count = static_cast<int>(power.size());
  const double total = std::accumulate(power.begin(), power.end(), 0.0);
  const double floor = kFloor * total / count;
  const double unsplit = std::log(total / count + floor);
  const int margin = count / 16;
  Split best;
  double sum = 0;
  for (int i = 1; i < count - margin && total > 0; ++i) {
    sum += power[i - 1];
    const double before = sum / i + floor;
    const double after = (total - sum) / (count - i) + floor;
    if (i < margin || after <= before) continue;
    const double share = static_cast<double>(i) / count;
    const double evidence = unsplit - share * std::log(static_cast<float>(before)) -
                            (1 - share) * std::log(static_cast<float>(after));
    if (evidence > best.evidence) best = {i, evidence};
  }
  return best;
}

/// The steepest leap after `start` to a power beyond all that came before it, or else `start`.
int skipPreEcho(const std::vector<float>& power, int start, int span) {
  std::vector<double> sums(power.size() + 1);
  std::inclusive_scan(power.begin(), power.end(), sums.begin() + 1, std::plus(), 0.0);
  const auto energyFrom = [&](int from) { return sums[from + span] - sums[from]; };
  int best = start;
  double bestLeap = kLeastLeap;
  double loudest = 0;
  for (int i = start + span; i + span < std::ssize(sums); ++i) {
    loudest = std::max(loudest, energyFrom(i - span));
    if (i < start + kLeastSpansBeforeLeap * span || energyFrom(i) <= bestLeap * loudest) continue;
    bestLeap = energyFrom(i) / loudest;
    best = i;
  }
  return best;
}

}  // namespace

Frame findChangePoint(const Source& source, Frame guess, int reach) {
  const int count = 2 * reach;
  std::vector<float> signal[kMaxChannels];
  for (int c = 0; c < source.channels; ++c) {
    signal[c].resize(count + kMostDifferences);
    source.read(c, guess - reach - kMostDifferences, count + kMostDifferences, signal[c].data());
  }
  Split best = {reach, kLeastEvidence};
  for (int order = 1; order <= kMostDifferences; ++order) {
    std::vector<float> power(count);
    for (int c = 0; c < source.channels; ++c) {
      std::adjacent_difference(signal[c].begin(), signal[c].end(), signal[c].begin());
      const float* x = signal[c].data() + kMostDifferences;
      for (int i = 0; i < count; ++i) power[i] += x[i] * x[i];
    }
    const Split split = likeliestRise(power);
    if (split.evidence <= best.evidence) continue;
    best = {skipPreEcho(power, split.index, framesIn(source, kLeapSeconds)), split.evidence};
  }
  return guess - reach + best.index;
}

}  // namespace tactus::stretch
