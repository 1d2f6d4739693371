#pragma once

#include <optional>
#include <vector>

#include "lib/audio/bus.hpp"
#include "lib/audio/fader.hpp"
#include "lib/audio/playhead.hpp"
#include "lib/audio/take.hpp"
#include "lib/stretch/voice.hpp"

namespace tactus::audio {

/// What a deck is to play in one scene.
struct DeckPlan {
  std::vector<Take> takes;
  stretch::Mode mode = stretch::Mode::kAuto;
  float gain = 1;    ///< 0 when muted.
  double pitch = 1;  ///< A frequency ratio.
  int channel = 0;
};

/// The sound of one deck, carried from scene to scene. Real-time safe once built.
class DeckPlayer {
 public:
  explicit DeckPlayer(Format format);

  /// Moves to what `plan` holds for `next`. If that is what was sounding under `previous`, it plays
  /// on; if not, it crossfades. It keeps a reference to `plan`.
  /// Returns the travel at which it must be cued again.
  std::optional<Beats> cue(const DeckPlan& plan, const Playhead& previous, const Playhead& next,
                           Bus& bus) noexcept;
  /// Fades out whatever is sounding, and lets go of the plan.
  void cut(const Playhead& playhead, Bus& bus) noexcept;
  void process(const Playhead& playhead, Bus& bus, int frames) noexcept;

 private:
  /// How song beats become frames of audio.
  struct Course {
    const Take* take = nullptr;
    Beats origin{};  ///< The song beat of the clip's beat 0, moved by whole passes of its loop.
    /// A small error in source frames, worked off in a straight line over `glideLeft` frames.
    double error = 0;
    int glideLeft = 0;

    double position(const Playhead& playhead, double frame) const noexcept;
  };
  class CoursePath;

  std::optional<Course> join(Course course, const Playhead& previous,
                             const Playhead& next) const noexcept;

  Format format_;
  stretch::Voice voice_;
  Fader fader_;
  std::vector<float> left_;
  std::vector<float> right_;
  const DeckPlan* plan_ = nullptr;  ///< Null while silent.
  Course course_;
};

}  // namespace tactus::audio
