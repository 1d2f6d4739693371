#pragma once

#include "lib/stretch/dsp/fft.hpp"

namespace tactus::stretch {

/// Works out how far to turn each bin of a new frame so that it continues the frame before.
///
/// The new frame is also analysed one hop earlier in the source. That *reference* holds the same
/// partials at the instant of the last output frame, so turning it onto that frame needs no
/// frequency estimate and no unwrapping, at any speed. All the bins of one peak, in both channels,
/// turn together, which keeps each partial's shape and the stereo image.
class PhaseLock {
 public:
  struct Circumstances {
    bool nearAnchor;   ///< Peaks that are growing keep the source's phase, as an attack needs.
    bool unstretched;  ///< Every peak drifts back to the source's phase.
  };

  PhaseLock();

  /// Starts a frame. The last frame and the reference have `oldBins`.
  void begin(int oldBins, int newBins);
  /// Each once for every channel.
  void addReference(const Complex* lastOutput, const Complex* reference);
  void addFrame(const Complex* frame);

  /// A factor of magnitude 1 for each bin.
  const Complex* solve(Circumstances circumstances);

 private:
  Complex turnFor(int first, int end, Circumstances circumstances) const;

  int oldBins_ = 0;
  int newBins_ = 0;
  Buffer<Complex> cross_;
  Buffer<float> referencePower_;
  Buffer<float> power_;
  Buffer<int> peakEnds_;
  Buffer<Complex> turns_;
};

}  // namespace tactus::stretch
