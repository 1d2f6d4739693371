#include "lib/stretch/analysis/window_plan.hpp"

#include <algorithm>
#include <cmath>

#include "lib/stretch/dsp/fft.hpp"
#include "lib/stretch/dsp/frames.hpp"

namespace tactus::stretch {
namespace {

constexpr double kShortestSeconds = 0.043;
constexpr int kMostDoublings = 4;

// What a doubling must gain, as the log of a ratio of spreads. A steady sine gains 0.35 and a click
// loses as much; noise does neither, and is kept on a short window.
constexpr double kDoublingCost[kMostDoublings] = {0.0, 0.02, 0.04, 0.08};

// Bins count as 1 / sqrt(frequency + knee): the ear resolves partials best where they are low.
constexpr double kKneeHertz = 100;
constexpr double kHighestHertz = 8000;

// Windows are compared over at least this long, so that the choice does not flutter.
constexpr double kLeastSpanSeconds = 0.25;

/// The spectrum's mean magnitude over time, at one size. With a window of unit energy, the same
/// energy in fewer bins and frames makes it smaller.
class Spread {
 public:
  Spread(const Source& source, const Fft& fft, const std::stop_token& stop) : hop_(fft.size() / 3) {
    const double binHertz = source.sampleRate / fft.size();
    const double scale = binHertz / std::sqrt(kernels::dot(fft.window(), fft.window(), fft.size()));
    std::vector<float> weights(std::min(fft.bins(), static_cast<int>(kHighestHertz / binHertz)));
    for (size_t k = 0; k < weights.size(); ++k) {
      weights[k] = static_cast<float>(scale / std::sqrt(k * binHertz + kKneeHertz));
    }
    Spectrograph spectrograph(fft);
    for (Frame centre = hop_ / 2; centre < source.frames + hop_; centre += hop_) {
      if (stop.stop_requested()) break;
      sums_.push_back(sums_.back() +
                      kernels::weightedMagnitude(spectrograph.powerAt(source, centre),
                                                 weights.data(), static_cast<int>(weights.size())));
    }
  }

  /// The integral between two positions.
  double over(double from, double to) const { return (upTo(to) - upTo(from)) * hop_; }

 private:
  double upTo(double position) const {
    const double hops = std::clamp(position / hop_, 0.0, static_cast<double>(sums_.size() - 1));
    const auto index = static_cast<size_t>(hops);
    return std::lerp(sums_[index], sums_[std::min(index + 1, sums_.size() - 1)], hops - index);
  }

  int hop_;
  std::vector<double> sums_ = {0};
};

/// `spreads` are for the shortest size and each doubling of it.
std::uint8_t bestDoublings(const std::vector<Spread>& spreads, double centre, double shortest,
                           double leastSpan) {
  constexpr double kSilence = 1e-12;
  std::uint8_t best = 0;
  double gain = 0;
  double bestGain = 0;
  for (size_t i = 1; i < spreads.size(); ++i) {
    const double reach = std::max(leastSpan, shortest * (1 << i)) / 2;
    const double shorter = spreads[i - 1].over(centre - reach, centre + reach) + kSilence;
    const double longer = spreads[i].over(centre - reach, centre + reach) + kSilence;
    gain += std::log(shorter / longer) - kDoublingCost[i - 1];
    if (gain <= bestGain) continue;
    bestGain = gain;
    best = static_cast<std::uint8_t>(i);
  }
  return best;
}

}  // namespace

WindowPlan::WindowPlan(const Source& source, const std::stop_token& stop)
    : shortest_(Fft::lasting(kShortestSeconds, source.sampleRate).size()) {
  std::vector<Spread> spreads;
  for (int i = 0; i <= kMostDoublings && (shortest_ << i) <= Fft::kMaxSize; ++i) {
    spreads.emplace_back(source, Fft::ofSize(shortest_ << i), stop);
  }
  doublings_.resize(source.frames / shortest_ + 1);
  for (size_t i = 0; i < doublings_.size(); ++i) {
    doublings_[i] = bestDoublings(spreads, (i + 0.5) * shortest_, shortest_,
                                  kLeastSpanSeconds * source.sampleRate);
  }
}

int WindowPlan::sizeAt(const Source& source, std::int64_t position) const {
  const Frame passage = source.wrap(position) / shortest_;
  return shortest_ << doublings_[std::clamp<Frame>(passage, 0, std::ssize(doublings_) - 1)];
}

}  // namespace tactus::stretch
