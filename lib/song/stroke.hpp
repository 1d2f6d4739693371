#pragma once

// Strokes, and the canvas of time and pitch that they are drawn on. C++11: Bela compiles this.

#include <string>
#include <vector>

#include <tactus/units.hpp>

namespace tactus {

/// A place on the canvas: x is time and y is pitch, each from 0 to 1.
struct StrokePoint {
  double x;
  double y;
};

/// A line that plays its clip once, fitted to its width, at a pitch that follows its height.
struct Stroke {
  std::string id;
  std::string clip;
  std::vector<StrokePoint> points;  ///< Two or more, left to right; the last is past the first.
};

/// How height becomes pitch. Halfway up is always the clip's own pitch.
enum class PitchScale {
  kLinear,     ///< Frequency runs from `q` times at the bottom to 2 - `q` times at the top.
  kSemitones,  ///< Pitch runs from `semitones` down at the bottom to as many up at the top.
};

/// What all strokes share.
struct Canvas {
  Beats loop{20};  ///< The playhead is at x = 0 on every multiple of this song beat.
  PitchScale scale = PitchScale::kLinear;
  double q = 0.5;
  double semitones = 12;
  std::string mode = "ring";  ///< A stretch mode's name.
  int voices = 64;
};

inline bool operator==(const StrokePoint& a, const StrokePoint& b) {
  return a.x == b.x && a.y == b.y;
}

inline bool operator==(const Stroke& a, const Stroke& b) {
  return a.id == b.id && a.clip == b.clip && a.points == b.points;
}

inline bool operator==(const Canvas& a, const Canvas& b) {
  return a.loop == b.loop && a.scale == b.scale && a.q == b.q && a.semitones == b.semitones &&
         a.mode == b.mode && a.voices == b.voices;
}

}  // namespace tactus
