#include "lib/stretch/dsp/kernels.hpp"

#include <cmath>
#include <cstdint>

// Clones are chosen by the dynamic loader, before ThreadSanitizer's runtime is ready for them.
#if !defined(__x86_64__) || !defined(__GLIBC__) || defined(__SANITIZE_THREAD__)
#define TACTUS_DISPATCH
#elif defined(__clang__) || __GNUC__ < 12
#define TACTUS_DISPATCH __attribute__((target_clones("avx2", "default")))
#else
#define TACTUS_DISPATCH __attribute__((target_clones("arch=x86-64-v3", "default")))
#endif

namespace tactus::stretch::kernels {
namespace {

// GCC keeps a vector that is wider than the registers on the stack.
#ifdef __x86_64__
constexpr int kLanes = 8;
#else
constexpr int kLanes = 4;
#endif
static_assert(Polyphase::kTapMultiple % kLanes == 0);

using Lanes = float __attribute__((vector_size(kLanes * sizeof(float)), aligned(4), may_alias));
using Quad = float __attribute__((vector_size(4 * sizeof(float))));

[[gnu::always_inline]] inline const Lanes& lanesAt(const float* x) {
  return *reinterpret_cast<const Lanes*>(x);
}

[[gnu::always_inline]] inline float total(const Lanes& x) {
  Quad quad = {x[0], x[1], x[2], x[3]};
  for (int i = 4; i < kLanes; i += 4) quad += Quad{x[i], x[i + 1], x[i + 2], x[i + 3]};
  const Quad pair = quad + Quad{quad[2], quad[3], quad[2], quad[3]};
  return pair[0] + pair[1];
}

[[gnu::always_inline]] inline float smoothstep(float u) {
  u = u < 0 ? 0 : u;
  u = u > 1 ? 1 : u;
  return u * u * (3 - 2 * u);
}

// Loops over real and imaginary parts vectorise; those over std::complex do not.
const float* parts(const Complex* x) { return reinterpret_cast<const float*>(x); }
float* parts(Complex* x) { return reinterpret_cast<float*>(x); }

template <bool kStereo>
[[gnu::always_inline]] inline void interpolateChannels(const Polyphase& filter,
                                                       const float* const in[2], double first,
                                                       double step, float* const out[2],
                                                       int count) {
  constexpr double kOne = 0x1p32;
  const int taps = filter.taps;
  const auto stride = static_cast<std::int64_t>(step * kOne);
  auto at = static_cast<std::int64_t>(first * kOne);
  for (int i = 0; i < count; ++i, at += stride) {
    const std::int64_t phase = (at & UINT32_MAX) * filter.phases;
    const float between = static_cast<float>(phase & UINT32_MAX) * static_cast<float>(1 / kOne);
    const float* row = filter.rows + (phase >> 32) * taps;
    Lanes left = {};
    Lanes right = {};
    for (int k = 0; k < taps; k += kLanes) {
      const Lanes tap = lanesAt(row + k) + between * (lanesAt(row + taps + k) - lanesAt(row + k));
      left += tap * lanesAt(in[0] + (at >> 32) + k);
      if constexpr (kStereo) right += tap * lanesAt(in[1] + (at >> 32) + k);
    }
    out[0][i] = total(left);
    if constexpr (kStereo) out[1][i] = total(right);
  }
}

}  // namespace

TACTUS_DISPATCH void multiply(const float* a, const float* b, float* out, int count) {
#pragma omp simd
  for (int i = 0; i < count; ++i) out[i] = a[i] * b[i];
}

TACTUS_DISPATCH void addScaled(const float* x, float gain, float* sum, int count) {
#pragma omp simd
  for (int i = 0; i < count; ++i) sum[i] += gain * x[i];
}

TACTUS_DISPATCH void addFaded(const float* x, float first, float step, float* sum, int count) {
#pragma omp simd
  for (int i = 0; i < count; ++i) sum[i] += x[i] * smoothstep(first + step * static_cast<float>(i));
}

TACTUS_DISPATCH void crossfade(const float* from, float first, float step, float likeness,
                               float* to, int count) {
  const float boost = 4 * (std::sqrt(2 / (1 + likeness)) - 1);
#pragma omp simd
  for (int i = 0; i < count; ++i) {
    const float share = smoothstep(first + step * static_cast<float>(i));
    to[i] = (from[i] + share * (to[i] - from[i])) * (1 + boost * share * (1 - share));
  }
}

TACTUS_DISPATCH float dot(const float* a, const float* b, int count) {
  Lanes sums = {};
  int i = 0;
  for (; i + kLanes <= count; i += kLanes) sums += lanesAt(a + i) * lanesAt(b + i);
  float result = total(sums);
  for (; i < count; ++i) result += a[i] * b[i];
  return result;
}

TACTUS_DISPATCH float sum(const float* x, int count) {
  Lanes sums = {};
  int i = 0;
  for (; i + kLanes <= count; i += kLanes) sums += lanesAt(x + i);
  float result = total(sums);
  for (; i < count; ++i) result += x[i];
  return result;
}

TACTUS_DISPATCH float peak(const float* x, int count) {
  float result = 0;
#pragma omp simd reduction(max : result)
  for (int i = 0; i < count; ++i) result = std::fabs(x[i]) > result ? std::fabs(x[i]) : result;
  return result;
}

TACTUS_DISPATCH float weightedMagnitude(const float* power, const float* weight, int count) {
  float result = 0;
#pragma omp simd reduction(+ : result)
  for (int i = 0; i < count; ++i) result += weight[i] * std::sqrt(power[i]);
  return result;
}

TACTUS_DISPATCH void addPower(const Complex* x, float* power, int count) {
  const float* p = parts(x);
#pragma omp simd
  for (long i = 0; i < count; ++i) power[i] += p[2 * i] * p[2 * i] + p[2 * i + 1] * p[2 * i + 1];
}

TACTUS_DISPATCH void addCross(const Complex* a, const Complex* b, Complex* cross, int count) {
  const float* p = parts(a);
  const float* q = parts(b);
  float* out = parts(cross);
#pragma omp simd
  for (long i = 0; i < count; ++i) {
    const float real = p[2 * i] * q[2 * i] + p[2 * i + 1] * q[2 * i + 1];
    const float imaginary = p[2 * i + 1] * q[2 * i] - p[2 * i] * q[2 * i + 1];
    out[2 * i] += real;
    out[2 * i + 1] += imaginary;
  }
}

TACTUS_DISPATCH void rotate(Complex* x, const Complex* turn, Complex* copy, int count) {
  float* p = parts(x);
  const float* q = parts(turn);
  float* out = parts(copy);
#pragma omp simd
  for (long i = 0; i < count; ++i) {
    const float real = p[2 * i] * q[2 * i] - p[2 * i + 1] * q[2 * i + 1];
    const float imaginary = p[2 * i + 1] * q[2 * i] + p[2 * i] * q[2 * i + 1];
    p[2 * i] = out[2 * i] = real;
    p[2 * i + 1] = out[2 * i + 1] = imaginary;
  }
}

TACTUS_DISPATCH void keepExcess(Complex* x, const float* power, const float* old, int count) {
  constexpr float kTiny = 1e-30f;
  float* p = parts(x);
#pragma omp simd
  for (long i = 0; i < count; ++i) {
    const float excess = power[i] - old[i];
    const float share = (excess > 0 ? excess : 0) / (power[i] + kTiny);
    p[2 * i] *= share;
    p[2 * i + 1] *= share;
  }
}

TACTUS_DISPATCH void interpolate(const Polyphase& filter, const float* const in[2], double first,
                                 double step, float* const out[2], int count) {
  if (in[1]) {
    interpolateChannels<true>(filter, in, first, step, out, count);
  } else {
    interpolateChannels<false>(filter, in, first, step, out, count);
  }
}

}  // namespace tactus::stretch::kernels
