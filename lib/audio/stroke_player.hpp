#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "lib/audio/bus.hpp"
#include "lib/audio/clip_audio.hpp"
#include "lib/audio/playhead.hpp"
#include "lib/audio/strokes/engine.hpp"
#include "lib/song/song.hpp"

namespace tactus::audio {

/// A score, the audio that it points into, and the voices that play it.
struct StrokePlan {
  using Sounds = std::map<std::string, ClipAudio>;  ///< By clip name.

  Sounds sounds;
  strokes::Score score;
  std::shared_ptr<strokes::Pool> pool;
};

/// Turns songs into plans, on an ordinary thread. What has not changed is shared with the last.
class StrokePlanner {
 public:
  explicit StrokePlanner(Format format) : format_(format) {}

  /// Strokes that have no audio in `clips` are left out.
  std::shared_ptr<const StrokePlan> plan(const Song& song, const LoadedClips& clips);

 private:
  std::shared_ptr<strokes::Pool> poolFor(const Canvas& canvas, bool silent) const;

  Format format_;
  SharedMap<std::string, Stroke> strokes_;
  std::shared_ptr<const StrokePlan> plan_;
};

/// Plays the strokes on the first two outputs. For the audio thread.
class StrokePlayer {
 public:
  explicit StrokePlayer(Format format);

  /// The last plan must outlive this call.
  void cue(const StrokePlan& plan) noexcept { engine_.play(plan.score, *plan.pool); }
  void process(const Playhead& playhead, Bus& bus, int frames) noexcept;

 private:
  strokes::Engine engine_;
  std::vector<float> left_;
  std::vector<float> right_;
};

}  // namespace tactus::audio
