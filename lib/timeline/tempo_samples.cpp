#include "lib/timeline/tempo_samples.hpp"

#include <algorithm>
#include <cmath>

#include <tactus/error.hpp>

#include "lib/timeline/numeric.hpp"

namespace tactus {
namespace {

constexpr double kWidestCell = 1.0 / 16;
constexpr double kFewestCells = 256;
constexpr double kMostCells = 1 << 20;
constexpr std::size_t kMaxSamples = 1 << 22;
/// The share of the tolerance that integration may use.
constexpr double kIntegrationShare = 0.05;
/// Relative differences below this are rounding.
constexpr double kNoise = 1e-14;

/// Adaptive Simpson's rule on the length of a beat.
class Sampler {
 public:
  Sampler(const TempoFunction& tempo, double end, double tolerance)
      : tempo_(tempo), end_(end), tolerance_(tolerance) {}

  std::vector<TempoSample> run() && {
    // A power of two, so that steps on whole beats fall exactly between cells.
    const double wanted = std::max(std::min(kWidestCell, end_ / kFewestCells), end_ / kMostCells);
    const double width = std::exp2(std::ceil(std::log2(wanted)));
    record(0);
    for (std::size_t cell = 0; cell * width < end_; ++cell) {
      const double from = cell * width;
      const double to = std::min(from + width, end_);
      integrate(from, to, period(from), period((from + to) / 2), period(to));
    }
    return std::move(samples_);
  }

 private:
  double bpm(double beat) const {
    const double result = tempo_(Beats(std::clamp(beat, 0.0, end_)));
    checkTempo(result);
    return result;
  }
  double period(double beat) const { return kSecondsPerMinute / bpm(beat); }

  /// How closely a step is located.
  static double resolution(double beat) { return kNoise * std::max(beat, 1.0); }

  void integrate(double from, double to, double first, double middle, double last) {
    const double width = to - from;
    const double second = period(from + width / 4);
    const double fourth = period(to - width / 4);
    const double coarse = width * (first + 4 * middle + last) / 6;
    const double fine = width * (first + 4 * second + 2 * middle + 4 * fourth + last) / 12;
    const double allowed = kIntegrationShare * tolerance_ * width / end_ + kNoise * fine;
    const bool exact = std::abs(fine - coarse) <= allowed;
    const double bend =
        std::abs(first - 2 * second + middle) + std::abs(middle - 2 * fourth + last);
    const bool straight = width * bend <= tolerance_;
    if ((exact && straight) || width <= resolution(to)) {
      seconds_.add(fine);
      record(to);
      return;
    }
    integrate(from, from + width / 2, first, second, middle);
    integrate(from + width / 2, to, middle, fourth, last);
  }

  void record(double beat) {
    if (samples_.size() == kMaxSamples) {
      throw Error(ErrorCode::kRange,
                  "the tempo function is too rough to fit; smooth it, fit fewer "
                  "beats, or allow a wider tolerance");
    }
    constexpr double kSmallestStep = 1e-6;
    const double here = bpm(beat);
    const auto beside = [&](double side) {
      const double there = bpm(beat + side * resolution(beat) / 2);
      return std::abs(there - here) < kSmallestStep ? here : there;
    };
    samples_.push_back({beat, seconds_.value(), beside(-1), beside(1)});
  }

  const TempoFunction& tempo_;
  double end_;
  double tolerance_;
  ExactSum seconds_;
  std::vector<TempoSample> samples_;
};

}  // namespace

std::vector<TempoSample> sampleTempo(const TempoFunction& tempo, double end, double tolerance) {
  return Sampler(tempo, end, tolerance).run();
}

}  // namespace tactus
