#pragma once

#include <optional>

#include <tactus/timeline.hpp>

namespace tactus {

struct Tick {
  ServerTime time{};
  /// Exactly on the grid.
  Beats beat{};
  Beats travel{};
  double bpm = kDefaultBpm;
};

/// Walks the ticks of a timeline that keeps changing, giving each exactly once and in order:
///
///     while (auto tick = cursor.next(timeline, now + lead)) send(*tick);
///     if (auto tick = cursor.peek(timeline)) wakeAt(tick->time - lead);
///
/// Peek again whenever the timeline changes. A tick taken further ahead than the look-ahead can be
/// overtaken by a change; it is not given again. peek() and next() never lock or allocate.
class TickCursor {
 public:
  /// Ticks on each multiple of `subdivision` that is played at or after `from`.
  TickCursor(Beats subdivision, ServerTime from);
  /// Ticks each time `beat` is played at or after `from`.
  static TickCursor atBeat(Beats beat, ServerTime from) noexcept;

  /// The next tick, however far off. Empty if the timeline as it stands has no more.
  std::optional<Tick> peek(const Timeline& timeline) const noexcept;
  /// Takes the next tick if it is due at or before `until`.
  std::optional<Tick> next(const Timeline& timeline, ServerTime until) noexcept;
  /// Forgets what was given, and carries on from `from`: after a stall, or on a new clock.
  void restart(ServerTime from) noexcept;

 private:
  TickCursor(Beats origin, Beats period, ServerTime from) noexcept
      : origin_(origin), period_(period), from_(from) {}

  Beats origin_;
  /// 0 for a single beat.
  Beats period_;
  /// Where to start; once a tick is taken, the start of the span that held it.
  ServerTime from_;
  std::optional<Beats> lastTravel_;
};

}  // namespace tactus
