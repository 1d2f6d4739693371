#include "lib/stretch/dsp/mixdown.hpp"

#include <algorithm>
#include <cmath>

#include "lib/stretch/dsp/kernels.hpp"
#include "lib/stretch/dsp/parabola.hpp"

namespace tactus::stretch {

void readMixdown(const Source& source, Frame position, int factor, float* out, int count) {
  constexpr int kMaxSpan = 2048;
  float scratch[kMaxSpan];
  const float gain = 1.0f / static_cast<float>(factor * source.channels);
  std::fill_n(out, count, 0.0f);
  for (int done = 0; done < count; done += kMaxSpan / factor) {
    const int run = std::min(count - done, kMaxSpan / factor);
    for (int channel = 0; channel < source.channels; ++channel) {
      const float* in = source.view(channel, position + done * factor, run * factor, scratch);
      if (factor == 1) {
        kernels::addScaled(in, gain, out + done, run);
        continue;
      }
      for (int k = 0; k < factor; ++k) {
        for (int i = 0; i < run; ++i) out[done + i] += gain * in[i * factor + k];
      }
    }
  }
}

Match bestMatch(const float* pattern, int length, const float* signal, int offsets) {
  const double patternEnergy = kernels::dot(pattern, pattern, length);
  // Keeps the running sum's rounding errors from making near-silence look like a match.
  const double floor = 1e-5 * kernels::dot(signal, signal, length + offsets - 1) + 1e-30;
  double energy = floor + kernels::dot(signal, signal, length);

  int best = 0;
  double around[3] = {-2, -2, -2};  // The scores before, at and after the best.
  double last = 0;
  for (int offset = 0; offset < offsets; ++offset) {
    if (offset > 0) {
      const double entering = signal[offset + length - 1];
      const double leaving = signal[offset - 1];
      energy += entering * entering - leaving * leaving;
    }
    const double score = kernels::dot(pattern, signal + offset, length) /
                         std::sqrt(std::max(energy, floor) * patternEnergy + 1e-60);
    if (offset == best + 1) around[2] = score;
    if (score > around[1]) {
      best = offset;
      around[0] = last;
      around[1] = score;
    }
    last = score;
  }
  const bool inside = best > 0 && best < offsets - 1;
  return {best + (inside ? vertexOf(around[0], around[1], around[2]).offset : 0),
          static_cast<float>(std::clamp(around[1], 0.0, 1.0))};
}

}  // namespace tactus::stretch
