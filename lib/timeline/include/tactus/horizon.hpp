#pragma once

// The next few seconds of a timeline as a few cubics, for followers that know no tempo maps.
// C++11, and right under -ffast-math: Bela compiles this. Nothing here locks or allocates.

#include <cstddef>

#include <tactus/units.hpp>

namespace tactus {

/// Until the next piece, the beat is `beat + c1 t + c2 t^2 + c3 t^3`, t seconds after `start`.
struct HorizonPiece {
  ServerTime start;
  Beats beat;
  /// All 0 when stopped; otherwise c1 is above 0.
  double c1 = 0;
  double c2 = 0;
  double c3 = 0;
  /// When stopped, the tempo at which it would start. Otherwise 0.
  double stoppedBpm = 0;
  /// Whether it starts with a locate or a loop's wrap.
  bool jump = false;

  bool playing() const noexcept { return c1 > 0; }
};

struct HorizonPosition {
  Beats beat;
  double bpm;
  bool playing;
};

/// Before its first piece, a horizon runs backwards at its first tempo. After `end` it plays on at
/// its last, wrapping in the loop. With no pieces it is stopped at beat 0, at 120 BPM.
struct Horizon {
  enum : std::size_t { kMaxPieces = 20 };

  /// The first `size` are in use, with rising starts.
  HorizonPiece pieces[kMaxPieces];
  std::size_t size = 0;
  ServerTime end;
  /// The loop in force at `end`.
  bool looping = false;
  Beats loopStart;
  Beats loopEnd;

  /// Adds a piece. False, and no change, if the horizon is full or the piece is out of order.
  bool append(const HorizonPiece& piece) noexcept;

  HorizonPosition positionAt(ServerTime time) const noexcept;
  /// Finds the first time, at or after `from`, at which `beat` is played. False if never.
  bool nextTimeAt(Beats beat, ServerTime from, ServerTime& time) const noexcept;
  /// Whether a locate or a wrap falls after `from`, and at or before `to`.
  bool jumpsBetween(ServerTime from, ServerTime to) const noexcept;
};

}  // namespace tactus
