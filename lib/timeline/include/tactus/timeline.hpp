#pragma once

// Server time to beats and back. Besides the song's beat a timeline counts *travel*, its odometer:
// the beats played so far, which run on unbroken through loops and locates.

#include <cstddef>
#include <optional>
#include <vector>

#include <tactus/tempo_map.hpp>
#include <tactus/units.hpp>

namespace tactus {

/// Playback that reaches `end` goes on from `start`. Playback already past `end` is not caught.
struct Loop {
  Beats start;
  Beats end;

  Beats length() const noexcept { return end - start; }
  bool operator==(const Loop&) const = default;
};

/// How the playhead moves from `start` until the next span starts.
struct Span {
  ServerTime start{};
  Beats beat{};
  Beats travel{};
  bool playing = false;
  /// Whether it starts with a locate. Otherwise the beat carries on from the span before.
  bool jump = false;
  std::optional<Loop> loop{};
  /// Multiplies the tempo. It is 1 except during a nudge.
  double rate = 1;
  /// If set, `tempo` is a hand-set tempo or ramp, indexed by travel so that it runs on through
  /// loops. Otherwise it is the song's map, indexed by beat.
  bool live = false;
  TempoMap tempo{};

  bool operator==(const Span&) const = default;
};

/// Where the playhead is at one instant.
struct Position {
  Beats beat{};
  Beats travel{};
  /// The true slope, rate included. When stopped, the tempo at which it would start.
  double bpm = kDefaultBpm;
  bool playing = false;
};

/// An instant at which the playhead leaps, starts or stops.
struct Discontinuity {
  /// A locate that also starts or stops is a kLocate.
  enum class Kind { kLocate, kLoop, kStart, kStop };

  ServerTime time{};
  Kind kind = Kind::kLocate;
};

/// "From this time on, these spans replace yours."
struct Splice {
  ServerTime from{};
  std::vector<Span> spans{};
};

struct BeatRange {
  Beats from;
  Beats to;
};

/// The playing timeline as its readers hold it: a short list of spans. A Transport writes it.
///
/// The noexcept queries never lock, allocate or touch a reference count, so an audio callback may
/// call them. Before the first span, that span runs backwards, without its loop.
class Timeline {
 public:
  /// How much of the past is worth keeping, for readers that lag.
  static constexpr Nanoseconds kHistory = std::chrono::seconds(2);

  /// Stopped at beat 0, at 120 BPM.
  Timeline() : spans_(1) {}
  /// Throws Error unless there are spans, each sound, with strictly rising starts.
  explicit Timeline(std::vector<Span> spans);

  Position positionAt(ServerTime time) const noexcept;
  Beats beatAt(ServerTime time) const noexcept { return positionAt(time).beat; }
  /// When playback passes `travel`: if it rests there, when it starts again. Empty if never.
  std::optional<ServerTime> timeAtTravel(Beats travel) const noexcept;
  /// The first time, at or after `from`, at which `beat` is played. Empty if never.
  std::optional<ServerTime> nextTimeAt(Beats beat, ServerTime from) const noexcept;
  /// The first one strictly after `after`. At its time, positionAt() is already on the far side.
  std::optional<Discontinuity> nextDiscontinuity(ServerTime after) const noexcept;

  /// Never empty.
  const std::vector<Span>& spans() const noexcept { return spans_; }
  /// The index of the span in force at `time`.
  std::size_t indexAt(ServerTime time) const noexcept;
  const Span& spanAt(ServerTime time) const noexcept { return spans_[indexAt(time)]; }
  /// The part of its `tempo` that a span reads: what TempoMap::excerpt has to keep.
  BeatRange beatRange(std::size_t index) const noexcept;

  /// Throws Error, and changes nothing, if the result would not be a timeline.
  void apply(const Splice& splice);
  /// The least that turns this timeline into `newer`, but for the past that `newer` has dropped or
  /// condensed. Empty if they agree.
  std::optional<Splice> spliceTo(const Timeline& newer) const;
  /// Drops the spans that are over by `time`.
  void dropBefore(ServerTime time);
  /// Swaps each large song map other than `current` for an excerpt, so that a run of edits does not
  /// keep every version alive.
  void condense(const TempoMap& current);
  /// The same music on a clock that reads `offset` more.
  [[nodiscard]] Timeline shifted(Nanoseconds offset) const;

  bool operator==(const Timeline&) const = default;

 private:
  std::vector<Span> spans_;
};

}  // namespace tactus
