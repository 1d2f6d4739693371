#pragma once

#include "clients/bela/audio/playhead.hpp"
#include "clients/bela/audio/scene.hpp"
#include "lib/audio/fader.hpp"
#include "lib/stretch/ring.hpp"

namespace tactus {
namespace bela {

/// The engine works in slices of this many frames, whatever the card's block. Finding each voice's
/// place takes doubles, which are slow on a Cortex-A8, and a slice shares that cost out.
constexpr int kSliceFrames = 64;
/// Short, so that a drum on the first beat of a loop keeps its attack.
constexpr double kCrossfadeSeconds = 0.002;

/// Plays one deck through `ring`. Whenever its place in the audio jumps, it crossfades. It keeps no
/// pointer into a plan.
class DeckPlayer {
 public:
  explicit DeckPlayer(double rate);

  /// Adds a run, no longer than a slice, to `left` and `right`.
  void process(const DeckPlan& plan, const Run& run, float* left, float* right);

 private:
  /// Audio that plays on in a straight line until it is told otherwise.
  struct Voice {
    explicit Voice(double rate);
    void mix(int frames, float* left, float* right);

    stretch::Ring ring;
    audio::Fader fader;
    stretch::Source source;
    double position = 0;
    double speed = 0;
    double pitch = 1;
    bool on = false;
  };

  void play(const Take* take, const DeckPlan& plan, Beats from, Beats step, int frames);
  void mix(int frames, float* left, float* right);
  void cut();

  double rate_;
  Voice voice_;
  Voice fading_;
  unsigned crossedGate_ = 0;
};

}  // namespace bela
}  // namespace tactus
