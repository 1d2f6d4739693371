#include "lib/stretch/analysis/window_fit.hpp"

#include <array>
#include <bit>

#include "lib/stretch/dsp/frames.hpp"
#include "lib/stretch/dsp/peaks.hpp"

namespace tactus::stretch {
namespace {

// Misfit is summed by octaves, so that a loud bass does not decide alone. They end at 6.4 kHz.
constexpr double kFirstOctaveEndHertz = 100;
constexpr int kOctaves = 7;

constexpr double kInaudibleMisfit = 1e-6;  // Of the frame's power.

/// Compares each frame with the one before.
class Meter {
 public:
  Meter(const Source& source, const Fft& fft)
      : source_(source),
        firstOctaveEnd_(kFirstOctaveEndHertz / source.sampleRate * fft.size()),
        bins_(std::clamp(static_cast<int>(firstOctaveEnd_ * (1 << (kOctaves - 1))), 2, fft.bins())),
        now_(fft),
        before_(fft),
        power_(now_.powerAt(source, 0)),
        peakEnds_(bins_ / 2 + 2),
        weights_(bins_) {
    // Low bins weigh more, as the ear resolves partials best there.
    const double binHertz = source.sampleRate / fft.size();
    const double scale = binHertz / std::sqrt(kernels::dot(fft.window(), fft.window(), fft.size()));
    for (int bin = 0; bin < bins_; ++bin) {
      weights_[bin] = static_cast<float>(scale / std::sqrt(bin * binHertz + kFirstOctaveEndHertz));
    }
  }

  void moveTo(Frame centre) {
    std::swap(now_, before_);
    powerBefore_ = power_;
    power_ = now_.powerAt(source_, centre);
    cross_.assign(bins_, 0);
    for (int c = 0; c < source_.channels; ++c) {
      kernels::addCross(now_.spectrum(c), before_.spectrum(c), cross_.data(), bins_);
    }
  }

  double spread() const { return kernels::weightedMagnitude(power_, weights_.data(), bins_); }

  double misfit() {
    std::array<double, kOctaves> octaves = {};
    const int peaks = findPeakEnds(power_, bins_, peakEnds_.data());
    for (int i = 0, first = 0; i < peaks; first = peakEnds_[i++]) {
      double now = 0;
      double before = 0;
      double moment = 0;
      std::complex<double> cross;
      for (int bin = first; bin < peakEnds_[i]; ++bin) {
        now += power_[bin];
        before += powerBefore_[bin];
        moment += static_cast<double>(bin) * power_[bin];
        cross += cross_[bin];
      }
      if (!(now > 0)) continue;
      const int octave = std::bit_width(static_cast<unsigned>(moment / (now * firstOctaveEnd_)));
      octaves[std::min(octave, kOctaves - 1)] +=
          std::sqrt(now * before) - std::sqrt(std::norm(cross));
    }
    const double floor = kInaudibleMisfit * kernels::sum(power_, bins_);
    double total = 0;
    for (const double power : octaves) total += std::sqrt(std::max(power, 0.0) + floor);
    return total;
  }

 private:
  const Source& source_;
  double firstOctaveEnd_;  ///< In bins.
  int bins_;
  Spectrograph now_;
  Spectrograph before_;
  const float* power_;
  const float* powerBefore_ = nullptr;
  std::vector<Complex> cross_;
  std::vector<int> peakEnds_;
  std::vector<float> weights_;
};

}  // namespace

WindowFit measureFit(const Source& source, const Fft& fft, const std::stop_token& stop) {
  const int hop = fft.size() / 4;
  WindowFit fit = {Curve(hop), Curve(hop)};
  Meter meter(source, fft);
  for (Frame centre = hop; centre < source.frames + hop && !stop.stop_requested(); centre += hop) {
    const double spreadBefore = meter.spread();
    meter.moveTo(centre);
    fit.misfit.append(meter.misfit());
    fit.spread.append((spreadBefore + meter.spread()) / 2);
  }
  return fit;
}

}  // namespace tactus::stretch
