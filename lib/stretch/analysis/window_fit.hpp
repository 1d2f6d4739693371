#pragma once

#include <algorithm>
#include <cmath>
#include <stop_token>
#include <vector>

#include "lib/stretch/dsp/fft.hpp"

namespace tactus::stretch {

/// Values at even intervals along a source, which can be integrated over any span.
class Curve {
 public:
  explicit Curve(int interval) : interval_(interval) {}

  void append(double value) { sums_.push_back(sums_.back() + value * interval_); }
  double over(double from, double to) const { return upTo(to) - upTo(from); }

 private:
  double upTo(double position) const {
    const double at = std::clamp(position / interval_, 0.0, static_cast<double>(sums_.size() - 1));
    const auto index = static_cast<size_t>(at);
    return std::lerp(sums_[index], sums_[std::min(index + 1, sums_.size() - 1)], at - index);
  }

  int interval_;
  std::vector<double> sums_ = {0};
};

/// How well one window size suits a source over time. Both curves compare across sizes.
struct WindowFit {
  /// The vocoder's model is that from one frame to the next each peak only turns. This is what a
  /// turn cannot explain: partials that the window is too short to tell apart, and changes that it
  /// is too long to follow. Noise misfits every size alike.
  Curve misfit;

  /// The spectrum's mean magnitude, under a window of unit energy. Doubling the window divides it
  /// by sqrt(2) for steady partials, leaves it for noise, and raises it for clicks.
  Curve spread;
};

WindowFit measureFit(const Source& source, const Fft& fft, const std::stop_token& stop);

}  // namespace tactus::stretch
