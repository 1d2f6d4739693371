#pragma once

#include <optional>

#include <tactus/timeline.hpp>

namespace tactus {

/// Beats closer than this are the same beat. It covers rounding to nanoseconds at any tempo.
constexpr Beats kSameBeat{1e-6};

/// The multiples of `period`; or, if that is 0, the single beat `origin`.
struct Grid {
  Beats origin;
  Beats period;

  std::optional<Beats> firstFrom(Beats beat) const noexcept;
};

/// A beat, and how far playback has to go to reach it.
struct Crossing {
  Beats beat;
  Beats distance;
};

/// The motion within one span, as if no other followed. A *distance* is travel since its start.
/// Nothing here locks or allocates.
class Playhead {
 public:
  explicit Playhead(const Span& span) noexcept
      : span_(span), loop_(span.loop && span.beat < span.loop->end ? &*span.loop : nullptr) {}

  /// The loop that it is in, or on the way to. Null if there is none.
  const Loop* loop() const noexcept { return loop_; }

  Position at(ServerTime time) const noexcept;
  Beats beatAfter(Beats distance) const noexcept;
  double tempoAt(Beats beat, Beats travel) const noexcept;

  /// These two leave out the span's rate.
  Beats distanceAfter(double seconds) const noexcept;
  double secondsTo(Beats distance) const noexcept;

  Beats distanceAt(ServerTime time) const noexcept;
  ServerTime timeAt(Beats distance) const noexcept;

  /// The first beat of `grid` that is played at or after `distance`. A loop's end never is.
  std::optional<Crossing> nextOn(const Grid& grid, Beats distance) const noexcept;
  /// The first wrap strictly after `time`.
  std::optional<ServerTime> nextWrap(ServerTime time) const noexcept;
  /// The first corner of the tempo strictly after `time`, if the loop does not wrap first.
  std::optional<ServerTime> nextCorner(ServerTime time) const noexcept;

 private:
  /// The distance at which wrap number `index` happens, counting from 0.
  Beats wrap(double index) const noexcept;
  /// How many wraps have happened by `distance`.
  double wrapsBy(Beats distance) const noexcept;
  /// The same, but agreeing to the nanosecond with the times given for wraps.
  double wrapsBy(Beats distance, ServerTime time) const noexcept;
  Beats beatAfter(Beats distance, double wraps) const noexcept;
  /// Where the span starts on the axis of its tempo map.
  Beats origin() const noexcept { return span_.live ? span_.travel : span_.beat; }
  double secondsAt(Beats beat) const noexcept { return span_.tempo.secondsAt(beat).value; }

  const Span& span_;
  const Loop* loop_;
};

}  // namespace tactus
