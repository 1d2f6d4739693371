#pragma once

// C++11, with no dependencies: Bela compiles this.

#include <cmath>
#include <complex>

namespace tactus {
namespace audio {

/// The metronome's sound: a short ping, an octave higher on the first beat of a bar.
/// Real-time safe. Strikes add up, so one never cuts another off.
class ClickSound {
 public:
  explicit ClickSound(double sampleRate) : beat_(880, sampleRate), bar_(1760, sampleRate) {}

  /// Starts a ping `framesAgo` (a fraction, as a rule) before the next sample.
  void strike(bool downbeat, double gain, double framesAgo) {
    (downbeat ? bar_ : beat_).strike(gain, framesAgo);
  }

  bool sounding() const { return beat_.sounding() || bar_.sounding(); }
  float next() { return static_cast<float>(beat_.next() + bar_.next()); }

 private:
  /// A decaying sine, as a phasor that turns and shrinks by the same factor in each frame.
  class Resonator {
   public:
    Resonator(double hertz, double sampleRate) {
      const double decaySeconds = 0.008;
      const double twoPi = 2 * std::acos(-1.0);
      pole_ = std::complex<double>(-1 / decaySeconds, twoPi * hertz) / sampleRate;
      step_ = std::exp(pole_);
    }

    void strike(double gain, double framesAgo) { phasor_ += gain * std::exp(pole_ * framesAgo); }
    bool sounding() const { return std::norm(phasor_) > 1e-12; }  // -120 dB

    double next() {
      if (!sounding()) return 0;
      const double sample = phasor_.imag();
      phasor_ *= step_;
      return sample;
    }

   private:
    std::complex<double> pole_;
    std::complex<double> step_;
    std::complex<double> phasor_;
  };

  Resonator beat_;
  Resonator bar_;
};

}  // namespace audio
}  // namespace tactus
