#include "lib/stretch/transients.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "lib/stretch/analysis/change_point.hpp"
#include "lib/stretch/dsp/fft.hpp"
#include "lib/stretch/dsp/frames.hpp"

namespace tactus::stretch {
namespace {

constexpr double kWindowSeconds = 0.021;
constexpr double kHopSeconds = 0.005;
constexpr double kMinGapSeconds = 0.02;

constexpr double kBandRatio = 1.26;  // Thirds of an octave, once that is two bins or more.
constexpr double kHighestHertz = 18000;

// A band is compared with the most it held from 2 to 7 hops ago. That spans a period of 33 Hz, so
// the pulses of a low note and the beating of a chord do not count as attacks.
constexpr int kNearestLag = 2;
constexpr int kFurthestLag = 7;
constexpr float kNeighbourShare = 0.1f;  // Lets vibrato cross into the next band.

// Bands are inaudible this far below the clip's peak, or below the rest of the frame, in power.
constexpr float kBelowPeak = 1e-8f;
constexpr float kBelowFrame = 1e-6f;

// Rises, in dB. The novelty of a hop is their mean over the bands.
constexpr float kIgnoredRise = 1.5f;
constexpr float kIgnoredRiseTimesBins = 8;  // Noise flickers more in a narrow band.
constexpr float kFullRise = 30;
constexpr float kLeastNovelty = 0.6f;
constexpr float kFullStrengthNovelty = 20;

std::vector<int> bandEdges(const Fft& fft, double sampleRate) {
  const int top = std::min(fft.bins(), static_cast<int>(kHighestHertz / sampleRate * fft.size()));
  std::vector<int> edges = {0};
  while (edges.back() < top) {
    const int next = std::max(edges.back() + 2, static_cast<int>(edges.back() * kBandRatio));
    edges.push_back(std::min(next, top));
  }
  return edges;
}

float peakOf(const Source& source) {
  constexpr Frame kRun = 1 << 20;
  float peak = 0;
  for (int c = 0; c < source.channels; ++c) {
    for (Frame from = 0; from < source.frames; from += kRun) {
      const auto run = static_cast<int>(std::min(kRun, source.frames - from));
      peak = std::max(peak, kernels::peak(source.channel[c] + from, run));
    }
  }
  return peak;
}

/// How much is new in each frame, when fed them one hop apart.
class Novelty {
 public:
  Novelty(const Source& source, const Fft& fft)
      : edges_(bandEdges(fft, source.sampleRate)),
        bands_(static_cast<int>(edges_.size()) - 1),
        floor_(kBelowPeak * std::pow(peakOf(source), 2.0f) + 1e-30f) {
    history_.fill(std::vector<float>(bands_));
  }

  float next(const float* power) {
    std::rotate(history_.begin(), history_.end() - 1, history_.end());
    std::vector<float>& now = history_.front();
    for (int b = 0; b < bands_; ++b)
      now[b] = kernels::sum(power + edges_[b], edges_[b + 1] - edges_[b]);
    const float floor = floor_ + kBelowFrame * kernels::sum(now.data(), bands_);

    float total = 0;
    float below = 0;
    float here = recentMost(0);
    for (int b = 0; b < bands_; ++b) {
      const float above = b + 1 < bands_ ? recentMost(b + 1) : 0;
      const float before = floor + std::max(here, kNeighbourShare * std::max(below, above));
      if (now[b] > before) {
        const float ignored = kIgnoredRise + kIgnoredRiseTimesBins / (edges_[b + 1] - edges_[b]);
        total += std::clamp(10 * std::log10(now[b] / before) - ignored, 0.0f, kFullRise);
      }
      below = here;
      here = above;
    }
    return total / static_cast<float>(bands_);
  }

 private:
  float recentMost(int band) const {
    float most = 0;
    for (int lag = kNearestLag; lag <= kFurthestLag; ++lag)
      most = std::max(most, history_[lag][band]);
    return most;
  }

  std::vector<int> edges_;
  int bands_;
  float floor_;
  std::array<std::vector<float>, kFurthestLag + 1> history_;  ///< Band powers, newest first.
};

bool isPeak(const std::vector<float>& novelty, Frame index) {
  constexpr auto kSpan = static_cast<Frame>(kMinGapSeconds / kHopSeconds);
  if (novelty[index] < kLeastNovelty) return false;
  const auto first = novelty.begin() + std::max<Frame>(0, index - kSpan);
  const auto last = novelty.begin() + std::min<Frame>(std::ssize(novelty), index + kSpan + 1);
  return std::max_element(first, last) == novelty.begin() + index;
}

}  // namespace

std::vector<Transient> findTransients(const Source& source, const std::stop_token& stop) {
  const Source whole = withoutLoop(source);
  const Fft& fft = Fft::lasting(kWindowSeconds, whole.sampleRate);
  const int hop = framesIn(whole, kHopSeconds);
  const int half = fft.size() / 2;

  // The last frame stops short of the clip's end, where being cut off would look like an attack.
  std::vector<float> novelty;
  Spectrograph spectrograph(fft);
  Novelty meter(whole, fft);
  for (Frame centre = 0; centre == 0 || centre + half <= whole.frames; centre += hop) {
    if (stop.stop_requested()) break;
    novelty.push_back(meter.next(spectrograph.powerAt(whole, centre)));
  }

  std::vector<Transient> transients;
  for (Frame i = 0; i < std::ssize(novelty) && !stop.stop_requested(); ++i) {
    if (!isPeak(novelty, i)) continue;
    const Frame start = findChangePoint(whole, i * hop, half + hop);
    const Transient found = {std::clamp<Frame>(start, 0, whole.frames - 1),
                             std::min(1.0f, novelty[i] / kFullStrengthNovelty)};
    if (transients.empty() ||
        found.frame - transients.back().frame > framesIn(whole, kMinGapSeconds)) {
      transients.push_back(found);
    } else if (found.strength > transients.back().strength &&
               found.frame > transients.back().frame) {
      transients.back() = found;
    }
  }
  return transients;
}

}  // namespace tactus::stretch
