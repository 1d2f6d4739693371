#pragma once

#include <vector>

#include "lib/stretch/dsp/frames.hpp"
#include "lib/stretch/dsp/kernels.hpp"

namespace tactus::stretch {

/// A band-limited interpolator, for reading at up to some number of frames a step. Immutable.
class Sinc {
 public:
  /// Faster reading than this aliases.
  static constexpr int kMaxStep = 32;
  /// Frames read on each side of a position, at a step of 1 and at kMaxStep.
  static constexpr int kMinReach = 24;
  static constexpr int kMaxReach = kMinReach * kMaxStep;

  /// The first call builds every filter, which allocates; later ones are real-time safe.
  static const Sinc& forStep(double step);

  /// Passes frequencies up to 1 / `width` of the Nyquist frequency.
  explicit Sinc(double width);

  int reach() const { return taps_ / 2; }

  /// Reads `count` values at first, first + step, and so on, from arrays that have reach() frames
  /// to spare on both sides. in[1] is null in mono. Whole positions at a step of 1 are copied.
  void read(const float* const in[kMaxChannels], double first, double step, Output out,
            int count) const;

 private:
  int taps_;
  int phases_;
  std::vector<float> rows_;
};

/// Reads a source's channels at first, first + step, and so on, without aliasing. `step` >= 0.
void resample(const Source& source, double first, double step, Output out, int count);

}  // namespace tactus::stretch
