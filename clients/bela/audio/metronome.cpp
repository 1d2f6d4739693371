#include "clients/bela/audio/metronome.hpp"

#include <algorithm>
#include <cmath>

namespace tactus {
namespace bela {
namespace {

/// A 128th note. Every unit of every meter lies on this grid, which doubles hold exactly.
constexpr Beats kFinestUnit{1.0 / 32};

constexpr double kPulseSeconds = 0.005;
/// Of the period. A pulse and its gap must take less than all of it, or late ones never catch up.
constexpr double kWidestShare = 1.0 / 3;

const MeterChange& meterAt(const std::vector<MeterChange>& meters, Beats beat) {
  std::size_t index = 0;
  while (index + 1 < meters.size() && meters[index + 1].beat <= beat) ++index;
  return meters[index];
}

}  // namespace

Metronome::Metronome(double rate, double gain) : grid_(kFinestUnit), sound_(rate), gain_(gain) {}

void Metronome::process(const Run& run, const std::vector<MeterChange>& meters, float* left,
                        float* right) {
  if (gain_ == 0) return;
  int done = 0;
  grid_.walk(run, [&](Beats beat) {
    const MeterChange& meter = meterAt(meters, beat);
    const double sinceChange = (beat - meter.beat).value;
    if (std::fmod(sinceChange, meter.unit.value) != 0) return;
    const int frame = run.frameOf(beat);
    ring(done, frame, left, right);
    done = frame;
    const bool downbeat = std::fmod(sinceChange, meter.bar.value) == 0;
    sound_.strike(downbeat, gain_, frame - (beat - run.from) / run.step);
  });
  ring(done, run.frames, left, right);
}

void Metronome::ring(int from, int to, float* left, float* right) {
  if (!sound_.sounding()) return;
  for (int frame = from; frame < to; ++frame) {
    const float sample = sound_.next();
    left[frame] += sample;
    right[frame] += sample;
  }
}

Pulse::Pulse(double rate, int pulsesPerBeat)
    : interval_(1.0 / pulsesPerBeat), grid_(interval_), widest_(kPulseSeconds * rate) {}

void Pulse::process(const Run& run, bool* levels) {
  int done = 0;
  grid_.walk(run, [&](Beats beat) {
    const int frame = run.frameOf(beat);
    emit(done, frame, levels);
    done = frame;
    width_ = static_cast<int>(std::ceil(std::min(widest_, kWidestShare * (interval_ / run.step))));
    ++owed_;
  });
  emit(done, run.frames, levels);
}

void Pulse::emit(int from, int to, bool* levels) {
  for (int frame = from; frame < to; ++frame) {
    if (low_ == 0 && owed_ > 0) {
      --owed_;
      high_ = low_ = width_;
    }
    levels[frame] = high_ > 0;
    if (high_ > 0) {
      --high_;
    } else if (low_ > 0) {
      --low_;
    }
  }
}

}  // namespace bela
}  // namespace tactus
