#pragma once

// Measuring what a board put out. Places are in frames.

#include <cmath>
#include <vector>

#include "clients/bela/audio/engine.hpp"

namespace tactus::bela {

inline constexpr Card kCard{44100, 16};

using Recording = std::vector<Frame>;

/// Where each sound starts that follows 2 ms of silence. A click starts as a sine does, so its
/// first two samples place it between frames.
inline std::vector<double> onsetsIn(const Recording& recording) {
  constexpr float kSilence = 1e-3F;
  constexpr std::size_t kQuietFrames = 88;
  std::vector<double> onsets;
  std::size_t quiet = kQuietFrames;
  for (std::size_t frame = 0; frame + 1 < recording.size(); ++frame) {
    const float level = recording[frame].left;
    if (std::abs(level) < kSilence) {
      ++quiet;
      continue;
    }
    const float rise = recording[frame + 1].left - level;
    if (quiet >= kQuietFrames) {
      onsets.push_back(static_cast<double>(frame) -
                       (level > 0 && rise > 0.5F * level ? level / rise : 0.5F));
    }
    quiet = 0;
  }
  return onsets;
}

/// Where the pulse goes high.
inline std::vector<double> pulsesIn(const Recording& recording) {
  std::vector<double> edges;
  for (std::size_t frame = 0; frame < recording.size(); ++frame) {
    if (recording[frame].pulse && (frame == 0 || !recording[frame - 1].pulse)) {
      edges.push_back(static_cast<double>(frame));
    }
  }
  return edges;
}

/// Of a lone tone on the left, from its rising zero crossings.
inline double hertzIn(const Recording& recording, double from, double to) {
  std::vector<double> crossings;
  for (auto frame = static_cast<std::size_t>(from); frame < static_cast<std::size_t>(to); ++frame) {
    const float before = recording.at(frame).left;
    const float after = recording.at(frame + 1).left;
    if (before < 0 && after >= 0) {
      crossings.push_back(static_cast<double>(frame) + before / (before - after));
    }
  }
  if (crossings.size() < 2) return 0;
  const auto cycles = static_cast<double>(crossings.size() - 1);
  return kCard.rate * cycles / (crossings.back() - crossings.front());
}

/// `seconds` of audio at the card's rate, silent but for a buzz of 2 ms from each of `starts`.
inline std::vector<float> blips(const std::vector<double>& starts, double seconds) {
  std::vector<float> samples(static_cast<std::size_t>(seconds * kCard.rate));
  for (const double start : starts) {
    const auto first = static_cast<std::size_t>(std::lround(start * kCard.rate));
    for (std::size_t i = 0; i < 88; ++i) samples.at(first + i) = i % 2 == 0 ? 0.5F : -0.25F;
  }
  return samples;
}

}  // namespace tactus::bela
