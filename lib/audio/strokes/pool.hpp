#pragma once

// C++11, and right under -ffast-math: Bela compiles this.

#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

#include "lib/audio/strokes/score.hpp"
#include "lib/stretch/stretcher.hpp"

namespace tactus {
namespace strokes {

/// A stretcher, and the note that it is playing.
struct Voice {
  std::unique_ptr<stretch::Stretcher> stretcher;
  const Note* note = nullptr;
  double lap = 0;  ///< The pass of the canvas that the note is in.
  int age = 0;     ///< Frames played, counted until the note has faded in.
};

/// A fixed number of voices, of which the first size() are sounding. Build it off the audio thread;
/// all else is real-time safe.
class Pool {
 public:
  using MakeStretcher = std::function<std::unique_ptr<stretch::Stretcher>()>;

  Pool(int voices, const MakeStretcher& makeStretcher);
  /// Of `ring` voices.
  Pool(int voices, double outputRate);

  std::size_t size() const { return sounding_; }
  Voice& operator[](std::size_t index) { return voices_[index]; }
  bool plays(const Note& note) const;

  /// Puts a fresh voice last among those sounding. False if all are taken.
  bool start(const Note& note, double lap);
  /// The last sounding voice takes the stopped one's index.
  void stop(std::size_t index);

 private:
  std::vector<Voice> voices_;
  std::size_t sounding_ = 0;
};

}  // namespace strokes
}  // namespace tactus
