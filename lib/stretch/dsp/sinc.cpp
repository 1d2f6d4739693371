#include "lib/stretch/dsp/sinc.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "lib/stretch/dsp/kaiser.hpp"

namespace tactus::stretch {
namespace {

constexpr double kBeta = 8.6;  // A stop band at -86 dB.
constexpr int kPhases = 128;   // Interpolating between them errs by -82 dB at worst.
constexpr int kFiltersPerOctave = 8;

// The cutoff is lowered by this much more, so that the transition band hardly aliases either.
constexpr double kGuard = 1.08;

// Up to here, as with a sound card's drift, nothing audible can alias.
constexpr double kFullBandStep = 1.002;

double sinc(double x) {
  return x == 0 ? 1 : std::sin(std::numbers::pi * x) / (std::numbers::pi * x);
}

}  // namespace

const Sinc& Sinc::forStep(double step) {
  static const std::vector<Sinc> kAll = [] {
    std::vector<Sinc> all;
    for (int i = 0; i <= kFiltersPerOctave * std::log2(kMaxStep); ++i) {
      all.emplace_back(std::exp2(static_cast<double>(i) / kFiltersPerOctave));
    }
    return all;
  }();
  if (step <= kFullBandStep) return kAll.front();
  const auto index = static_cast<size_t>(std::ceil(kFiltersPerOctave * std::log2(step * kGuard)));
  return kAll[std::min(index, kAll.size() - 1)];
}

Sinc::Sinc(double width) : phases_(static_cast<int>(std::ceil(kPhases / width))) {
  constexpr int kMultiple = kernels::Polyphase::kTapMultiple;
  taps_ = kMultiple * static_cast<int>(std::lround(2 * kMinReach * width / kMultiple));
  const Kaiser kaiser(kBeta);
  rows_.reserve((phases_ + 1) * taps_);
  for (int phase = 0; phase <= phases_; ++phase) {
    for (int tap = 0; tap < taps_; ++tap) {
      const double x = tap + 1 - reach() - static_cast<double>(phase) / phases_;
      rows_.push_back(static_cast<float>(sinc(x / width) / width * kaiser(x / reach())));
    }
  }
}

void Sinc::read(const float* const in[kMaxChannels], double first, double step, Output out,
                int count) const {
  if (step == 1 && first == std::floor(first)) {
    for (int channel = 0; channel < kMaxChannels && in[channel]; ++channel) {
      std::copy_n(in[channel] + static_cast<int>(first), count, out[channel]);
    }
    return;
  }
  kernels::interpolate({rows_.data(), phases_, taps_}, in, first + 1 - reach(), step, out.channel,
                       count);
}

void resample(const Source& source, double first, double step, Output out, int count) {
  constexpr int kMaxTravel = 512;
  const Sinc& filter = Sinc::forStep(step);
  float scratch[kMaxChannels][kMaxTravel + 2 * Sinc::kMaxReach + 2];
  const int longestRun = 1 + static_cast<int>(kMaxTravel / std::max(step, 1.0));
  for (int done = 0; done < count; done += longestRun) {
    const int run = std::min(count - done, longestRun);
    const double position = first + step * done;
    const Frame start = floorFrame(position) - filter.reach();
    const int span = static_cast<int>(step * (run - 1)) + 2 * filter.reach() + 2;
    const float* in[kMaxChannels] = {};
    for (int channel = 0; channel < source.channels; ++channel) {
      in[channel] = source.view(channel, start, span, scratch[channel]);
    }
    filter.read(in, position - static_cast<double>(start), step, out + done, run);
  }
}

}  // namespace tactus::stretch
