#pragma once

namespace tactus::stretch {

/// Divides a power spectrum at its valleys, and writes where each peak's bins end. Returns how many
/// peaks there are; `ends` needs room for bins / 2 + 2.
inline int findPeakEnds(const float* power, int bins, int* ends) {
  int count = 0;
  // Free of branches, which noise would make unpredictable.
  for (int bin = 1; bin < bins - 1; ++bin) {
    ends[count] = bin;
    count += (power[bin] < power[bin - 1]) & (power[bin] <= power[bin + 1]);
  }
  ends[count] = bins;
  return count + 1;
}

}  // namespace tactus::stretch
