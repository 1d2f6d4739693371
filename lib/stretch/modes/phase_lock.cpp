#include "lib/stretch/modes/phase_lock.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "lib/stretch/dsp/peaks.hpp"

namespace tactus::stretch {
namespace {

constexpr int kMaxBins = Fft::kMaxSize / 2 + 1;

constexpr float kGrowth = 2;  // In power, over one hop.

// The most radians a hop by which a peak drifts back: 0.2 Hz at the usual size.
constexpr double kDrift = 0.03;

Complex unit(double real, double imaginary) {
  const double norm = real * real + imaginary * imaginary;
  if (norm == 0) return 1;
  const double scale = 1 / std::sqrt(norm);
  return {static_cast<float>(real * scale), static_cast<float>(imaginary * scale)};
}

}  // namespace

PhaseLock::PhaseLock()
    : cross_(kMaxBins),
      referencePower_(kMaxBins),
      power_(kMaxBins),
      peakEnds_(kMaxBins / 2 + 2),
      turns_(kMaxBins) {}

void PhaseLock::begin(int oldBins, int newBins) {
  oldBins_ = oldBins;
  newBins_ = newBins;
  std::fill_n(cross_.data(), oldBins, Complex());
  std::fill_n(referencePower_.data(), oldBins, 0.0f);
  std::fill_n(power_.data(), newBins, 0.0f);
}

void PhaseLock::addReference(const Complex* lastOutput, const Complex* reference) {
  kernels::addCross(lastOutput, reference, cross_.data(), oldBins_);
  kernels::addPower(reference, referencePower_.data(), oldBins_);
}

void PhaseLock::addFrame(const Complex* frame) {
  kernels::addPower(frame, power_.data(), newBins_);
}

const Complex* PhaseLock::solve(Circumstances circumstances) {
  const int peaks = findPeakEnds(power_.data(), newBins_, peakEnds_.data());
  for (int i = 0, first = 0; i < peaks; first = peakEnds_[i++]) {
    std::fill(&turns_[first], &turns_[peakEnds_[i]], turnFor(first, peakEnds_[i], circumstances));
  }
  return turns_.data();
}

Complex PhaseLock::turnFor(int first, int end, Circumstances circumstances) const {
  // A constant has no phase to turn.
  if (first == 0 && power_[0] >= power_[1]) return 1;
  int oldFirst = first;
  int oldEnd = end;
  if (oldBins_ != newBins_) {
    const auto toOld = [&](int bin) { return bin * (oldBins_ - 1) / (newBins_ - 1); };
    oldFirst = toOld(first);
    oldEnd = toOld(end - 1) + 1;
  }
  if (circumstances.nearAnchor) {
    const float power = std::accumulate(&power_[first], &power_[end], 0.0f);
    const float before =
        std::accumulate(&referencePower_[oldFirst], &referencePower_[oldEnd], 0.0f);
    if (power > kGrowth * before) return 1;
  }
  const Complex cross = std::accumulate(&cross_[oldFirst], &cross_[oldEnd], Complex());
  const Complex turn = unit(cross.real(), cross.imag());
  return circumstances.unstretched ? unit(turn.real() + kDrift, turn.imag()) : turn;
}

}  // namespace tactus::stretch
