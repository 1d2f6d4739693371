#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "lib/stretch/dsp/buffer.hpp"
#include "lib/stretch/dsp/kernels.hpp"
#include "lib/stretch/source.hpp"

struct fftwf_plan_s;

namespace tactus::stretch {

using kernels::Complex;

/// A real FFT of one size, with its analysis window. Immutable, so all threads share it.
/// Arrays passed to it must be the starts of Buffers.
class Fft {
 public:
  static constexpr int kMinSize = 128;
  static constexpr int kMaxSize = 32768;

  /// `size` is a power of two from kMinSize to kMaxSize. The first call plans every size, which
  /// allocates; later ones are real-time safe.
  static const Fft& ofSize(int size);
  /// The size nearest to `seconds`, by ratio.
  static const Fft& lasting(double seconds, double sampleRate);

  explicit Fft(int size);

  int size() const { return size_; }
  int bins() const { return size_ / 2 + 1; }

  /// Scaled so that a sine of amplitude 1 peaks at 1/2, whatever the size.
  const float* window() const { return window_.data(); }
  /// For the middle half of a frame: what undoes the window and the gain of the two transforms.
  const float* unwindow() const { return unwindow_.data(); }

  void forward(float* time, Complex* spectrum) const;
  /// Destroys `spectrum`.
  void inverse(Complex* spectrum, float* time) const;

  /// The spectrum of the windowed frame around `centre`. `time` is scratch.
  void analyse(const Source& source, int channel, std::int64_t centre, float* time,
               Complex* spectrum) const;

 private:
  using Plan = std::unique_ptr<fftwf_plan_s, void (*)(fftwf_plan_s*)>;

  int size_;
  Plan forward_;
  Plan inverse_;
  std::vector<float> window_;
  std::vector<float> unwindow_;
};

/// Short-time spectra of a source, with the scratch that they need.
class Spectrograph {
 public:
  explicit Spectrograph(const Fft& fft)
      : fft_(&fft), time_(fft.size()), spectrum_(fft.bins()), power_(fft.bins()) {}

  /// Analyses the frame around `centre`, and gives each bin's power, summed over the channels.
  const float* powerAt(const Source& source, std::int64_t centre);

  /// One channel of that frame.
  Complex* spectrum(int channel) { return spectrum_[channel]; }

 private:
  const Fft* fft_;
  Buffer<float> time_;
  StereoBuffer<Complex> spectrum_;
  Buffer<float> power_;
};

}  // namespace tactus::stretch
