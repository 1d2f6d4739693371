#pragma once

#include <tactus/ticks.hpp>

#include "lib/audio/bus.hpp"
#include "lib/audio/click_sound.hpp"
#include "lib/audio/playhead.hpp"
#include "lib/audio/scene.hpp"

namespace tactus::audio {

/// Clicks on each unit of the meter (the eighths of 7/8), to a fraction of a sample.
class Metronome {
 public:
  explicit Metronome(Format format);

  /// Call it when the clock leaps, so that the clicks in between are skipped.
  void restart(ServerTime from) noexcept { ticks_.restart(from); }
  void process(const Scene& scene, FrameClock clock, Bus& bus, int frames) noexcept;

 private:
  void ring(Bus& bus, int from, int to) noexcept;

  TickCursor ticks_;
  ClickSound sound_;
  int channel_ = 0;
};

}  // namespace tactus::audio
