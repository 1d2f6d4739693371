#include "lib/stretch/analysis/window_plan.hpp"

#include <utility>

#include "lib/stretch/analysis/window_fit.hpp"
#include "lib/stretch/dsp/frames.hpp"

namespace tactus::stretch {
namespace {

constexpr double kShortestSeconds = 0.043;

// What each size's misfit is multiplied by, from the shortest up. They were fitted on synthetic
// music, whose true stretched form is known, and on real loops.
constexpr double kHandicaps[] = {1.6, 1, 0.9, 1, 1.3};

// Two partials that beat slowly hardly misfit a short window. So a long one also wins where it
// shrinks the spread this much, which only sound that holds still for all its length can do.
constexpr double kHeldSpread = 0.8;
constexpr size_t kFirstLongSize = 3;

// Sizes are compared this far each way, so that the choice does not flutter.
constexpr double kReachSeconds = 0.2;

// Among hits, a window is at most this long; or as long as their gaps, down to half of this.
constexpr double kLongestNearHitSeconds = 0.38;
constexpr float kLeastHitStrength = 0.08f;

std::uint8_t bestDoublings(const std::vector<WindowFit>& fits, double from, double to) {
  size_t best = 0;
  double least = INFINITY;
  for (size_t i = 0; i < fits.size(); ++i) {
    const double cost = kHandicaps[i] * fits[i].misfit.over(from, to);
    const bool held = i >= kFirstLongSize && fits[i].spread.over(from, to) <
                                                 kHeldSpread * fits[i - 1].spread.over(from, to);
    if (cost < least || held) best = i;
    least = std::min(least, cost);
  }
  return static_cast<std::uint8_t>(best);
}

/// A frame that spans two hits cannot keep the first one's decay from running ahead of the second.
double longestWindowAt(const Source& source, const std::vector<Transient>& transients,
                       double position) {
  const double reach = kLongestNearHitSeconds * source.sampleRate;
  double longest = INFINITY;
  double previous = -INFINITY;
  auto hit = std::ranges::lower_bound(transients, position - reach, {}, &Transient::frame);
  for (; hit != transients.end() && hit->frame < position + reach; ++hit) {
    if (hit->strength < kLeastHitStrength) continue;
    const double gap = hit->frame - std::exchange(previous, hit->frame);
    longest = std::min({longest, reach, std::max(gap, reach / 2)});
  }
  return longest;
}

}  // namespace

WindowPlan::WindowPlan(const Source& source, const std::vector<Transient>& transients,
                       const std::stop_token& stop)
    : shortest_(Fft::lasting(kShortestSeconds, source.sampleRate).size()) {
  std::vector<WindowFit> fits;
  for (size_t i = 0; i < std::size(kHandicaps) && (shortest_ << i) <= Fft::kMaxSize; ++i) {
    fits.push_back(measureFit(source, Fft::ofSize(shortest_ << i), stop));
  }
  const double reach = kReachSeconds * source.sampleRate;
  doublings_.resize(source.frames / shortest_ + 1);
  for (size_t i = 0; i < doublings_.size(); ++i) {
    const double centre = (static_cast<double>(i) + 0.5) * shortest_;
    const double longest = longestWindowAt(source, transients, centre);
    doublings_[i] = bestDoublings(fits, centre - reach, centre + reach);
    while (doublings_[i] > 0 && (shortest_ << doublings_[i]) > longest) --doublings_[i];
  }
}

int WindowPlan::sizeAt(const Source& source, std::int64_t position) const {
  const Frame passage = source.wrap(position) / shortest_;
  return shortest_ << doublings_[std::clamp<Frame>(passage, 0, std::ssize(doublings_) - 1)];
}

}  // namespace tactus::stretch
