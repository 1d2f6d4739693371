#pragma once

// C++11, and right under -ffast-math: Bela compiles this.

#include <cstddef>
#include <string>
#include <vector>

#include "lib/song/stroke.hpp"
#include "lib/stretch/source.hpp"

namespace tactus {
namespace strokes {

/// A stroke and the audio that it plays, which must outlive it.
struct Note {
  Note(Stroke drawn, const stretch::Source& audio);

  double start() const { return stroke.points.front().x; }
  double end() const { return stroke.points.back().x; }
  /// Level beyond the ends.
  double heightAt(double x) const;

  Stroke stroke;
  stretch::Source source;
  double until;  ///< Where it falls silent: its end, or where a newer stroke needs its voice.
};

/// The frequency ratio at height `y`.
double pitchAt(const Canvas& canvas, double y);

/// One pass of the canvas, ready to play. Immutable; build it off the audio thread.
///
/// Who gives up a voice is settled here and not while playing, so a stroke can fade out before its
/// voice is needed, and a player that joins late drops the same strokes as all the others.
class Score {
 public:
  Score(Canvas canvas, std::vector<Note> notes);

  const Canvas& canvas() const { return canvas_; }
  /// By start. Never do more of them overlap than the canvas has voices.
  const std::vector<Note>& notes() const { return notes_; }
  /// Null if no such stroke sounds. Real-time safe.
  const Note* find(const std::string& id) const;

 private:
  Canvas canvas_;
  std::vector<Note> notes_;
  std::vector<std::size_t> byId_;
};

}  // namespace strokes
}  // namespace tactus
