#include "lib/stretch/analysis/attacks.hpp"

#include <algorithm>

#include "lib/stretch/dsp/fft.hpp"

namespace tactus::stretch {
namespace {

constexpr double kWindowSeconds = 0.043;

// A bin is new in so far as it has more than this many times its power before the transient.
constexpr float kOldMargin = 1.5f;

// The attack is whole by this share of its lead, and fades over this share of its length.
constexpr float kRiseShare = 0.75f;
constexpr float kFallShare = 0.6f;

/// Filters out of the sound after a transient all that was there before it. The clip's end counts
/// as coming before its start, so that a sound that carries on round a loop is not cut in two
/// there.
class NewSound {
 public:
  explicit NewSound(const Source& source)
      : source_(source),
        fft_(Fft::lasting(kWindowSeconds, source.sampleRate)),
        hop_(fft_.size() / 4),
        spectrograph_(fft_),
        time_(fft_.size()),
        old_(fft_.bins()) {
    source_.loopEnd = source_.frames;
  }

  /// Makes `count` frames from `start` on.
  void extract(Frame start, int count) {
    start += source_.frames;
    rememberBefore(start);
    const int hops = (count + hop_ - 1) / hop_;
    const float slope = 1.0f / static_cast<float>(hop_);
    for (auto& channel : sound_) channel.assign((hops + 2) * hop_, 0.0f);
    for (int i = 0; i <= hops; ++i) {
      const float* power = spectrograph_.powerAt(source_, start + i * hop_);
      for (int c = 0; c < source_.channels; ++c) {
        kernels::keepExcess(spectrograph_.spectrum(c), power, old_.data(), fft_.bins());
        fft_.inverse(spectrograph_.spectrum(c), time_.data());
        float* middle = time_.data() + hop_;
        kernels::multiply(middle, fft_.unwindow(), middle, 2 * hop_);
        kernels::addFaded(middle, 0, slope, &sound_[c][i * hop_], hop_);
        kernels::addFaded(middle + hop_, 1, -slope, &sound_[c][(i + 1) * hop_], hop_);
      }
    }
  }

  const float* channel(int index) const { return &sound_[index][hop_]; }

 private:
  /// The larger of two frames, because unresolved partials beat.
  void rememberBefore(Frame start) {
    std::ranges::fill(old_, 0.0f);
    for (const int back : {3 * hop_ / 2, 5 * hop_ / 2}) {
      const float* power = spectrograph_.powerAt(source_, start - back);
      for (int k = 0; k < fft_.bins(); ++k) old_[k] = std::max(old_[k], kOldMargin * power[k]);
    }
  }

  Source source_;
  const Fft& fft_;
  int hop_;
  Spectrograph spectrograph_;
  Buffer<float> time_;
  std::vector<float> old_;
  std::vector<float> sound_[kMaxChannels];
};

}  // namespace

void removeAttacks(const Source& source, const std::vector<Transient>& transients, Output audio,
                   const std::stop_token& stop) {
  const int lead = framesIn(source, kAttackLeadSeconds);
  NewSound newSound(source);
  std::vector<float> risen;
  std::vector<float> attack;
  for (size_t i = 0; i < transients.size() && !stop.stop_requested(); ++i) {
    const Frame start = transients[i].frame - lead;
    Frame end = transients[i].frame + framesIn(source, kAttackSeconds);
    if (i + 1 < transients.size()) end = std::min(end, transients[i + 1].frame - lead);
    const auto count = static_cast<int>(end - start);
    newSound.extract(start, count);

    const float rise = 1 / (kRiseShare * static_cast<float>(lead));
    const float fall = 1 / (kFallShare * static_cast<float>(count));
    const Frame first = std::max<Frame>(start, 0);
    const auto inside = static_cast<int>(std::min(end, source.frames) - first);
    for (int c = 0; c < source.channels; ++c) {
      risen.assign(count, 0.0f);
      attack.assign(count, 0.0f);
      kernels::addFaded(newSound.channel(c), 0, rise, risen.data(), count);
      kernels::addFaded(risen.data(), 1 / kFallShare, -fall, attack.data(), count);
      kernels::addScaled(&attack[first - start], -1, audio[c] + first, inside);
    }
  }
}

}  // namespace tactus::stretch
