#pragma once

#include "lib/stretch/dsp/frames.hpp"

namespace tactus::stretch {

/// Reads the mean of a source's channels, each value also the mean of `factor` frames.
/// Real-time safe.
void readMixdown(const Source& source, Frame position, int factor, float* out, int count);

/// Where a pattern fits best.
struct Match {
  double offset = 0;   ///< With a fraction, from the parabola through the best three.
  float likeness = 0;  ///< The normalised correlation there, 0 to 1.
};

/// Tries `pattern` at offsets 0 to `offsets` - 1 in `signal`, which holds length + offsets - 1.
Match bestMatch(const float* pattern, int length, const float* signal, int offsets);

}  // namespace tactus::stretch
