#include "lib/stretch/analysis/pitch_marks.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "lib/stretch/dsp/fft.hpp"
#include "lib/stretch/dsp/mixdown.hpp"
#include "lib/stretch/dsp/parabola.hpp"

namespace tactus::stretch {
namespace {

constexpr double kLowestHertz = 50;
constexpr double kHighestHertz = 1500;
constexpr double kTrackingRate = 11000;  // Or up to twice that.
constexpr double kHopSeconds = 0.01;

constexpr double kLeastClarity = 0.6;
constexpr double kNearlyBest = 0.9;  // The shortest period this clear wins over its multiples.

// As shares of a period: how far it may be from the tracked one, how far a mark may stray from the
// peak, and how fast it is then brought back.
constexpr double kPeriodSlack = 0.04;
constexpr double kPeakSlack = 0.125;
constexpr double kPeakPull = 0.01;

/// Finds periods by the normalised square difference (McLeod and Wyvill, 2005).
class PeriodTracker {
 public:
  explicit PeriodTracker(const Source& source)
      : source_(source),
        factor_(std::max(1, static_cast<int>(source.sampleRate / kTrackingRate))),
        shortest_(std::max(2, framesIn(source, 1 / kHighestHertz) / factor_)),
        longest_(framesIn(source, 1 / kLowestHertz) / factor_ + 2),
        length_(2 * longest_),
        fft_(
            Fft::ofSize(std::max<int>(Fft::kMinSize, std::bit_ceil<unsigned>(length_ + longest_)))),
        frame_(length_),
        clarity_(longest_ + 1),
        time_(fft_.size()),
        spectrum_(fft_.bins()) {}

  int factor() const { return factor_; }

  /// In source frames, or 0.
  double periodAt(Frame centre) {
    readMixdown(source_, centre - length_ * factor_ / 2, factor_, frame_.data(), length_);
    measureClarity();
    // The lobe around lag 0 is no period.
    const auto pastLobe = std::ranges::find_if(clarity_, [](float c) { return c < 0; });
    const int first = std::max(shortest_, static_cast<int>(pastLobe - clarity_.begin()));
    if (first >= longest_) return 0;
    const double best = *std::max_element(clarity_.begin() + first, clarity_.end());
    for (int lag = first; lag < longest_ && best >= kLeastClarity; ++lag) {
      if (clarity_[lag] <= clarity_[lag - 1] || clarity_[lag] < clarity_[lag + 1]) continue;
      const Vertex top = vertexOf(clarity_[lag - 1], clarity_[lag], clarity_[lag + 1]);
      if (top.height >= kNearlyBest * best) return (lag + top.offset) * factor_;
    }
    return 0;
  }

 private:
  void measureClarity() {
    const float mean = kernels::sum(frame_.data(), length_) / static_cast<float>(length_);
    for (float& sample : frame_) sample -= mean;
    std::fill(std::ranges::copy(frame_, time_.data()).out, time_.data() + fft_.size(), 0.0f);
    fft_.forward(time_.data(), spectrum_.data());
    for (int k = 0; k < fft_.bins(); ++k) spectrum_[k] = std::norm(spectrum_[k]);
    fft_.inverse(spectrum_.data(), time_.data());

    double energy = 2.0 * kernels::dot(frame_.data(), frame_.data(), length_);
    const double floor = 1e-4 * energy + 1e-20;
    for (int lag = 0; lag <= longest_; ++lag) {
      clarity_[lag] = static_cast<float>(2 * time_[lag] / (fft_.size() * (energy + floor)));
      energy -= frame_[lag] * frame_[lag] + frame_[length_ - 1 - lag] * frame_[length_ - 1 - lag];
    }
  }

  const Source& source_;
  int factor_;  ///< Source frames in each of ours.
  int shortest_;
  int longest_;
  int length_;
  const Fft& fft_;
  std::vector<float> frame_;
  std::vector<float> clarity_;
  Buffer<float> time_;
  Buffer<Complex> spectrum_;
};

/// Steps from one period to the next by matching their waveforms.
class Marker {
 public:
  Marker(const Source& source, int slack) : source_(source), slack_(slack) {}

  /// The largest peak in the period from `from` on.
  double first(double from, double period) {
    read(pattern_, nearestFrame(from), static_cast<int>(period));
    const auto [lowest, highest] = std::ranges::minmax_element(pattern_);
    upward_ = *highest >= -*lowest;
    return std::round(from) + static_cast<double>((upward_ ? highest : lowest) - pattern_.begin());
  }

  /// The exact period that starts at `mark`, and where the next mark goes.
  std::pair<double, double> step(double mark, double roughPeriod) {
    const int length = static_cast<int>(roughPeriod);
    const int slack = std::min(length / 2, slack_ + static_cast<int>(kPeriodSlack * roughPeriod));
    const Frame start = nearestFrame(mark) - length / 2;
    read(pattern_, start, length);
    read(signal_, start + length - slack, length + 2 * slack);
    const Match match = bestMatch(pattern_.data(), length, signal_.data(), 2 * slack + 1);
    const double period = length - slack + match.offset;

    const auto [lowest, highest] = std::ranges::minmax_element(pattern_);
    const auto astray =
        static_cast<int>((upward_ ? highest : lowest) - pattern_.begin()) - length / 2;
    const double pull =
        std::abs(astray) > kPeakSlack * period ? std::copysign(kPeakPull, astray) : 0;
    return {period, mark + period * (1 + pull)};
  }

 private:
  void read(std::vector<float>& into, Frame from, int count) const {
    into.resize(count);
    readMixdown(source_, from, 1, into.data(), count);
  }

  const Source& source_;
  int slack_;
  bool upward_ = true;
  std::vector<float> pattern_;
  std::vector<float> signal_;
};

}  // namespace

std::vector<PitchMark> findPitchMarks(const Source& source, const std::stop_token& stop) {
  const int hop = framesIn(source, kHopSeconds);
  PeriodTracker tracker(source);
  Marker marker(source, tracker.factor());
  std::vector<PitchMark> marks;
  double mark = 0;
  bool pitched = false;
  for (Frame from = 0; from < source.frames && !stop.stop_requested(); from += hop) {
    const auto end = static_cast<double>(from + hop);
    if (mark >= end) continue;
    const double roughPeriod = tracker.periodAt(from + hop / 2);
    if (roughPeriod > 0 && !pitched) {
      mark = marker.first(std::max(mark, static_cast<double>(from)), roughPeriod);
    }
    pitched = roughPeriod > 0;
    while (pitched && mark < end) {
      const auto [period, next] = marker.step(mark, roughPeriod);
      marks.push_back({mark, period});
      mark = next;
    }
  }
  marks.shrink_to_fit();
  return marks;
}

}  // namespace tactus::stretch
