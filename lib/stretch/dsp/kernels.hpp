#pragma once

#include <complex>

/// The inner loops. Each is compiled for AVX2 and for the baseline on x86-64, and the loader picks
/// one; on AArch64 the baseline is NEON. No output may overlap an input, unless it is that input.
namespace tactus::stretch::kernels {

using Complex = std::complex<float>;

/// out = a * b
void multiply(const float* a, const float* b, float* out, int count);

/// sum += gain * x
void addScaled(const float* x, float gain, float* sum, int count);

/// sum += x * smoothstep(u), where u starts at `first`, moves by `step` and is clamped to [0, 1].
void addFaded(const float* x, float first, float step, float* sum, int count);

/// Mixes `from` into `to`, whose share is smoothstep(u). Unlike sounds lose 3 dB halfway, which a
/// `likeness` (their correlation, 0 to 1) below 1 makes up for.
void crossfade(const float* from, float first, float step, float likeness, float* to, int count);

float dot(const float* a, const float* b, int count);
float sum(const float* x, int count);
float peak(const float* x, int count);

/// The sum of weight * sqrt(power).
float weightedMagnitude(const float* power, const float* weight, int count);

/// power += |x|^2
void addPower(const Complex* x, float* power, int count);

/// cross += a * conj(b)
void addCross(const Complex* a, const Complex* b, Complex* cross, int count);

/// x *= turn, and copy = x.
void rotate(Complex* x, const Complex* turn, Complex* copy, int count);

/// Scales each bin by the share of `power` that exceeds `old`.
void keepExcess(Complex* x, const float* power, const float* old, int count);

/// A bank of FIR filters, one for each fraction of a frame.
struct Polyphase {
  static constexpr int kTapMultiple = 8;
  const float* rows;  ///< phases + 1 rows of `taps`.
  int phases;
  int taps;
};

/// out[i] is the filter for frac(at) applied to in[floor(at)...], where at = first + i * step.
/// Channel 1 is skipped when in[1] is null.
void interpolate(const Polyphase& filter, const float* const in[2], double first, double step,
                 float* const out[2], int count);

}  // namespace tactus::stretch::kernels
