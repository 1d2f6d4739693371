#include "lib/audio/metronome.hpp"

#include <algorithm>
#include <cmath>

namespace tactus::audio {
namespace {

constexpr double kBeatsPerWholeNote = 4;
/// Every unit of every meter lies on this grid, which doubles hold exactly.
constexpr Beats kGrid{kBeatsPerWholeNote / Meter::kMaxDenominator};

}  // namespace

Metronome::Metronome(Format format) : ticks_(kGrid, ServerTime()), sound_(format.rate) {}

void Metronome::process(const Scene& scene, FrameClock clock, Bus& bus, int frames) noexcept {
  const ServerTime end = clock.timeAt(frames);
  int done = 0;
  if (scene.click.on) {
    channel_ = scene.click.channel - 1;
    while (const std::optional<Tick> tick = ticks_.next(scene.timeline, end)) {
      const BarPosition bar = scene.meters.barAt(tick->beat);
      if (std::fmod(bar.offset.value, kBeatsPerWholeNote / bar.denominator) != 0) continue;
      const double exact = clock.frameAt(tick->time);
      const auto first = static_cast<int>(std::clamp<double>(std::ceil(exact), done, frames));
      ring(bus, done, first);
      done = first;
      sound_.strike(bar.offset == Beats(0), scene.click.gain, first - exact);
    }
  } else {
    restart(end);
  }
  ring(bus, done, frames);
}

void Metronome::ring(Bus& bus, int from, int to) noexcept {
  if (!sound_.sounding()) return;
  const Bus::Pair out = bus.pair(channel_);
  for (int frame = from; frame < to; ++frame) {
    const float sample = sound_.next();
    out.add(frame, sample, sample);
  }
}

}  // namespace tactus::audio
