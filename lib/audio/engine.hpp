#pragma once

#include "lib/audio/bus.hpp"
#include "lib/audio/metronome.hpp"
#include "lib/audio/playhead.hpp"
#include "lib/audio/scene_queue.hpp"

namespace tactus::audio {

/// Turns a song and its timeline into sound: for each frame, server time to beat to clip seconds to
/// stretcher. Players, the daemon and offline rendering all use it.
///
/// It acts on every change one fade early, at a *cue*. So a fade is over at the instant of the
/// change: a hit on a launch beat is whole, and one on a stop beat is never heard.
class Engine {
 public:
  explicit Engine(Format format);

  /// For one ordinary thread. This is what plays from `from` on, or at once if that has passed.
  void update(const Song& song, const Timeline& timeline, ServerTime from,
              const LoadedClips& clips);
  /// For that same thread, now and then: frees what has stopped playing.
  void collect() { scenes_.collect(); }

  /// For the audio thread: never locks, allocates, frees or does I/O. Overwrites `frames` of each
  /// channel with what is heard from `start` to `end`. A block that does not start where the last
  /// one ended is faded to.
  void process(ServerTime start, ServerTime end, float* const* out, int frames) noexcept;

 private:
  void cue(const SceneQueue::Node& node, FrameClock clock) noexcept;
  void planCue(const Timeline& timeline, std::optional<Beats> travel) noexcept;
  int framesBeforeCue(int most) const noexcept;

  Format format_;
  SceneBuilder builder_;
  SceneQueue scenes_;

  Bus bus_;
  Playhead playhead_;
  Metronome metronome_;
  StrokePlayer strokes_;
  ServerTime nextCue_ = ServerTime::max();
};

}  // namespace tactus::audio
