#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <stop_token>
#include <vector>

#include "lib/stretch/analysis/pitch_marks.hpp"
#include "lib/stretch/analysis/window_plan.hpp"
#include "lib/stretch/source.hpp"
#include "lib/stretch/transients.hpp"

namespace tactus::stretch {

/// What is learnt from a whole clip ahead of playing it. Immutable once made.
struct Analysis {
  std::vector<Transient> transients;
  std::vector<float> tones[kMaxChannels];  ///< The audio without its attacks.
  WindowPlan windows;
  std::vector<PitchMark> pitchMarks;

  /// `source`, which is what was analysed, with the tones in place of its audio.
  Source tonesOf(Source source) const;

  /// The memory it holds.
  std::size_t bytes() const;
};

/// Analyses the audio, ignoring its loop. Slow: call it off the audio thread; thread-safe.
/// Returns null if `stop` was requested.
std::shared_ptr<const Analysis> analyse(const Source& source, const std::stop_token& stop = {});

}  // namespace tactus::stretch
