#pragma once

#include <cstdint>
#include <vector>

#include <tactus/horizon.hpp>

#include "lib/clock/clock_mapping.hpp"

namespace tactus {
namespace bela {

/// The board's audio interface.
struct Card {
  double rate;
  int blockFrames;
};

/// A meter, from the first beat of a bar on.
struct MeterChange {
  Beats beat;
  Beats unit;  ///< What its denominator counts.
  Beats bar;
};

/// All that ties the card's frames to the song's beats. By default the song is at rest.
struct Timing {
  /// Frames that the card played in underruns, and that `audioFramesElapsed` leaves out.
  std::int64_t lostFrames = 0;
  /// From cardTime() to when that frame is heard.
  ClockMapping clock;
  Horizon horizon;
  std::vector<MeterChange> meters;  ///< Sorted.

  /// The card's own clock, at a frame as `audioFramesElapsed` counts it.
  LocalTime cardTime(std::int64_t frame, double rate) const {
    return LocalTime(fromSeconds(static_cast<double>(frame + lostFrames) / rate));
  }
};

}  // namespace bela
}  // namespace tactus
