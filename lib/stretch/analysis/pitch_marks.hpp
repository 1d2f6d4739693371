#pragma once

#include <stop_token>
#include <vector>

#include "lib/stretch/source.hpp"

namespace tactus::stretch {

/// The same point, near the peak, in one period after another of a pitched sound.
struct PitchMark {
  double frame = 0;
  double period = 0;  ///< In frames.
};

/// In order. There are none where the sound has no single pitch from 50 to 1,500 Hz.
std::vector<PitchMark> findPitchMarks(const Source& source, const std::stop_token& stop);

}  // namespace tactus::stretch
