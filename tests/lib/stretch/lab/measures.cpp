#include "tests/lib/stretch/lab/measures.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include <fftw3.h>

#include "lib/stretch/dsp/fft.hpp"
#include "lib/stretch/dsp/kaiser.hpp"

namespace tactus::stretch::lab {
namespace {

constexpr double kHighPassHertz = 2000;

/// A fourth-order Butterworth high-pass, in place.
void highPass(std::vector<double>& x, int rate) {
  const double angle = 2 * std::numbers::pi * kHighPassHertz / rate;
  for (const double q : {0.5411961, 1.3065630}) {
    const double alpha = std::sin(angle) / (2 * q);
    const double b = (1 + std::cos(angle)) / 2 / (1 + alpha);
    const double a1 = -2 * std::cos(angle) / (1 + alpha);
    const double a2 = (1 - alpha) / (1 + alpha);
    double state[2] = {};
    for (double& sample : x) {
      const double y = b * sample + state[0];
      state[0] = -2 * b * sample - a1 * y + state[1];
      state[1] = b * sample - a2 * y;
      sample = y;
    }
  }
}

/// The high band of the first channel around one instant. Times are in seconds from that instant.
class HighBand {
 public:
  HighBand(const Clip& clip, double second, double reach) : rate_(clip.rate) {
    constexpr double kSettling = 0.05;
    const long half = std::lround((reach + kSettling) * rate_);
    const long first = std::lround(second * rate_) - half;
    origin_ = second * rate_ - static_cast<double>(first);
    Samples part(2 * half);
    clip.source().read(0, first, static_cast<int>(part.size()), part.data());
    std::vector<double> x(part.begin(), part.end());
    for (int pass = 0; pass < 2; ++pass) {
      highPass(x, rate_);
      std::ranges::reverse(x);
    }
    sums_.assign(1, 0);
    for (const double sample : x) sums_.push_back(sums_.back() + sample * sample);
    for (long i = index(-reach); i < index(reach); ++i) {
      envelope_.push_back(sums_[i + rate_ / 2000] - sums_[i - rate_ / 2000]);
    }
    start_ = (static_cast<double>(index(-reach)) - origin_) / rate_;
  }

  double energy(double from, double to) const { return sums_[index(to)] - sums_[index(from)]; }
  double total() const { return energy(start_, -start_); }

  double onset() const {
    const double threshold = std::ranges::max(envelope_) / 4;
    const auto first = std::ranges::find_if(envelope_, [&](double e) { return e >= threshold; });
    return start_ + static_cast<double>(first - envelope_.begin()) / rate_;
  }

  /// A second peak is told from the ripple of one noisy decay by a dip of 10 dB before it.
  bool doubled() const {
    const auto top = std::ranges::max_element(envelope_);
    const auto risesAgain = [&](auto from, auto to) {
      double lowest = *top;
      for (auto at = from; at != to; ++at) {
        lowest = std::min(lowest, *at);
        if (at - from >= rate_ / 200 && *at > *top / 10 && *at > 10 * lowest) return true;
      }
      return false;
    };
    return risesAgain(top, envelope_.end()) ||
           risesAgain(std::reverse_iterator(top), envelope_.rend());
  }

 private:
  long index(double second) const { return std::lround(origin_ + second * rate_); }

  int rate_;
  double origin_;
  double start_;
  std::vector<double> sums_;
  std::vector<double> envelope_;
};

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values.empty() ? 0 : values[values.size() / 2];
}

/// Each bin's power under a Kaiser window of beta 16.
std::vector<double> powerSpectrum(std::span<const float> sound) {
  const auto size = static_cast<int>(sound.size());
  const Kaiser kaiser(16);
  Samples windowed(size);
  for (int i = 0; i < size; ++i)
    windowed[i] = sound[i] * static_cast<float>(kaiser(2.0 * i / size - 1));
  std::vector<Complex> spectrum(size / 2 + 1);
  fftwf_plan plan = fftwf_plan_dft_r2c_1d(
      size, windowed.data(), reinterpret_cast<fftwf_complex*>(spectrum.data()), FFTW_ESTIMATE);
  fftwf_execute(plan);
  fftwf_destroy_plan(plan);
  std::vector<double> power(spectrum.size());
  std::ranges::transform(spectrum, power.begin(), [](Complex bin) { return std::norm(bin); });
  return power;
}

}  // namespace

double decibels(double ratio) { return 10 * std::log10(std::max(ratio, 1e-20)); }

double HitReport::worstErrorMs() const {
  double worst = 0;
  for (const double error : errorsMs) worst = std::max(worst, std::abs(error));
  return worst;
}

double HitReport::medianErrorMs() const {
  std::vector<double> sizes = errorsMs;
  for (double& size : sizes) size = std::abs(size);
  return median(sizes);
}

HitReport judgeHits(const Clip& source, const Clip& output, const Map& map,
                    const std::vector<double>& seconds, double reach) {
  HitReport report;
  std::vector<double> preEchoes;
  for (const double second : seconds) {
    const HighBand before(source, second, reach);
    const HighBand after(output, map.toOutput(second), reach);
    if (after.total() < before.total() / 10) {
      ++report.lost;
      continue;
    }
    report.doubled += after.doubled() && !before.doubled();
    report.errorsMs.push_back(1000 * (after.onset() - before.onset()));
    // From where the hit was found, so that an early hit is not also counted as its own echo.
    const double at = report.errorsMs.back() / 1000;
    const HighBand found(output, map.toOutput(second) + at, 0.04);
    preEchoes.push_back(decibels(found.energy(-0.04, -0.002) / found.energy(-0.002, 0.04)));
  }
  report.preEchoDb = median(preEchoes);
  return report;
}

std::vector<double> timesOf(const Hits& hits) {
  std::vector<double> seconds(hits.count);
  for (int i = 0; i < hits.count; ++i) seconds[i] = i * hits.secondsApart;
  return seconds;
}

double strayDb(std::span<const float> sound, const std::vector<double>& partials) {
  constexpr size_t kSeconds = 8;
  const std::vector<double> power =
      powerSpectrum(sound.subspan((sound.size() - kSeconds * kRate) / 2, kSeconds * kRate));
  double stray = 0;
  for (size_t bin = 0; bin < power.size(); ++bin) {
    const auto near = [&](double hertz) { return std::abs(hertz - 1.0 * bin / kSeconds) <= 2; };
    if (std::ranges::none_of(partials, near)) stray += power[bin];
  }
  return decibels(stray / std::accumulate(power.begin(), power.end(), 0.0));
}

double centroidHertz(std::span<const float> sound) {
  const std::vector<double> power = powerSpectrum(sound);
  double moment = 0;
  for (size_t bin = 0; bin < power.size(); ++bin) moment += power[bin] * bin * kRate / sound.size();
  return moment / std::accumulate(power.begin(), power.end(), 0.0);
}

double differenceDb(std::span<const float> a, std::span<const float> b) {
  double difference = 0;
  double total = 0;
  for (size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
    difference += std::pow(a[i] - b[i], 2);
    total += std::pow(b[i], 2);
  }
  return decibels(difference / total);
}

double spectralErrorDb(const Clip& source, const Clip& output, const Map& map) {
  constexpr int kSize = 2048;
  const Fft& fft = Fft::ofSize(kSize);
  Spectrograph before(fft);
  Spectrograph after(fft);
  Source heard = output.source();
  heard.channels = source.source().channels;
  double difference = 0;
  double total = 0;
  for (long centre = 0; centre < heard.frames; centre += kSize / 4) {
    const long position = std::lround(map.toSource(1.0 * centre / kRate) * source.rate);
    const float* wanted = before.powerAt(source.source(), position);
    const float* got = after.powerAt(heard, centre);
    for (int bin = 0; bin < fft.bins(); ++bin) {
      difference += std::pow(std::sqrt(got[bin]) - std::sqrt(wanted[bin]), 2);
      total += wanted[bin];
    }
  }
  return decibels(difference / total);
}

}  // namespace tactus::stretch::lab
