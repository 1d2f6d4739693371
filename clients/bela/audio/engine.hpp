#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

#include "clients/bela/audio/deck_player.hpp"
#include "clients/bela/audio/handoff.hpp"
#include "clients/bela/audio/metronome.hpp"
#include "clients/bela/settings.hpp"
#include "lib/audio/strokes/engine.hpp"

namespace tactus {
namespace bela {

/// The outputs at one instant.
struct Frame {
  float left;
  float right;
  bool pulse;
};

/// How far the audio thread has come.
struct Progress {
  std::int64_t frame;  ///< The first of the latest block.
  unsigned underruns;
};

/// Turns a timing and a scene into frames. It reads no clock and does no I/O.
class Engine {
 public:
  Engine(const Settings& settings, double rate);

  // For one ordinary thread.

  void publish(Timing timing) { timings_.publish(std::move(timing)); }
  void publish(Scene scene) { scenes_.publish(std::move(scene)); }
  Progress progress() const { return {blockStart_.load(), underruns_.load()}; }

  // For the audio thread: nothing here locks, allocates or frees.

  void beginBlock(std::uint64_t framesElapsed, unsigned underruns);

  Frame nextFrame() {
    if (cursor_ == kSliceFrames) renderSlice();
    const int frame = cursor_++;
    return {left_[frame], right_[frame], pulses_[frame]};
  }

  /// The song's beat, to within a slice.
  Beats beat() const { return beat_; }

 private:
  void renderSlice();

  Handoff<Timing> timings_;
  Handoff<Scene> scenes_;
  std::atomic<std::int64_t> blockStart_{0};
  std::atomic<unsigned> underruns_{0};

  Playhead playhead_;
  Metronome metronome_;
  Pulse pulse_;
  std::vector<DeckPlayer> decks_;
  strokes::Engine strokes_;

  Beats beat_;
  std::int64_t sliceEnd_ = 0;
  int cursor_ = kSliceFrames;
  float left_[kSliceFrames] = {};
  float right_[kSliceFrames] = {};
  bool pulses_[kSliceFrames] = {};
};

}  // namespace bela
}  // namespace tactus
