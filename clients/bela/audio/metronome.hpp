#pragma once

#include <vector>

#include "clients/bela/audio/playhead.hpp"
#include "lib/audio/click_sound.hpp"

namespace tactus {
namespace bela {

/// Gives each multiple of an interval once, as the playhead reaches it.
class Grid {
 public:
  explicit Grid(Beats interval) : interval_(interval) {}

  /// Calls `onTick(beat)` for each that is due in `run`.
  template <typename OnTick>
  void walk(const Run& run, OnTick onTick) {
    if (!run.playing) return;
    if (run.jumped) next_ = std::ceil(run.entry() / interval_);
    for (; run.reaches(interval_ * next_); next_ += 1) onTick(interval_ * next_);
  }

 private:
  Beats interval_;
  double next_ = 0;
};

/// Clicks on each unit of the meter, higher on the first of a bar.
class Metronome {
 public:
  Metronome(double rate, double gain);

  /// Adds to `left` and `right`.
  void process(const Run& run, const std::vector<MeterChange>& meters, float* left, float* right);

 private:
  void ring(int from, int to, float* left, float* right);

  Grid grid_;
  audio::ClickSound sound_;
  double gain_;
};

/// A clock for sequencers. Pulses that an underrun skips are sent late, so that a counter at the
/// other end stays in step.
class Pulse {
 public:
  Pulse(double rate, int pulsesPerBeat);

  /// Overwrites `levels`.
  void process(const Run& run, bool* levels);

 private:
  void emit(int from, int to, bool* levels);

  Beats interval_;
  Grid grid_;
  double widest_;  ///< In frames, as are the next three.
  int width_ = 1;
  int high_ = 0;  ///< Still to come of the pulse under way, and of the gap after it.
  int low_ = 0;
  int owed_ = 0;
};

}  // namespace bela
}  // namespace tactus
