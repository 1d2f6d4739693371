#pragma once

// C++11, and right under -ffast-math: Bela compiles this.

#include <cstddef>
#include <vector>

#include <tactus/units.hpp>

#include "lib/audio/strokes/pool.hpp"
#include "lib/audio/strokes/score.hpp"

namespace tactus {
namespace strokes {

/// Plays a score as the song's beat carries the playhead across the canvas.
///
/// Only the constructor allocates; all else is real-time safe, and for one thread. A block costs
/// time for the voices that sound in it. Only a jump or a new score looks at the other strokes.
class Engine {
 public:
  explicit Engine(double outputRate);
  /// A jump renders the fades of all voices within one block. Where blocks are short, a
  /// `releaseSeconds` under the usual 5 ms keeps that block in time.
  Engine(double outputRate, double releaseSeconds);

  /// Takes up a new score, and voices to play it with. Strokes that it leaves in place play on, and
  /// the others fade. The old score, audio and pool must last through this call, and no longer.
  void play(const Score& score, Pool& pool);

  /// Adds a block that starts at song beat `from`, where the next one will start at `to`. If they
  /// are equal, the transport is at rest. If `from` is not where the last block ended, that is a
  /// jump, so split a block at a locate or a loop.
  void render(Beats from, Beats to, float* left, float* right, int frames);

  std::size_t sounding() const { return pool_ != nullptr ? pool_->size() : 0; }

 private:
  class NotePath;
  struct Stereo {
    std::vector<float> left;
    std::vector<float> right;
  };

  void follow(double position, double speed);
  void join();
  void renderRun(float* left, float* right, int frames);
  int framesUntil(double lap, double x, int most) const;
  bool mix(Voice& voice, float* left, float* right, int frames);
  int synthesise(Voice& voice, int first, int frames);
  void fade(float place, float direction, int length, int frames);
  const Note* continuation(const Voice& voice, const Score& score) const;
  void release(std::size_t index);
  void releaseAll();
  void addTail(float* left, float* right, int frames);

  int fadeIn_;  ///< In frames, as are the next three.
  int fadeOut_;
  int release_;
  int leastJump_;
  Stereo scratch_;
  Stereo tail_;  ///< What released voices have still to sound, rendered ahead.
  int tailFrames_ = 0;

  const Score* score_ = nullptr;
  Pool* pool_ = nullptr;
  double position_ = 0;  ///< Of the next frame, in passes of the canvas.
  double speed_ = 0;     ///< Passes a frame.
  bool joined_ = false;  ///< Whether the voices and the cursor are those of `position_`.
  double nextLap_ = 0;   ///< The cursor: the pass and the index of the next note to start.
  std::size_t nextNote_ = 0;
};

}  // namespace strokes
}  // namespace tactus
