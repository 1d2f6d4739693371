#pragma once

#include <optional>
#include <vector>

#include <tactus/timeline.hpp>

namespace tactus {

/// Where a change takes effect.
struct Landing {
  ServerTime time{};
  Beats beat{};
  Beats travel{};
};

/// A change that waits for its beat. Its span is already in the timeline; this is what it takes to
/// plan that span again after another change.
struct PendingChange {
  enum class Kind {
    kStop,
    kTempo,
    kEndOfNudge,
  };

  Kind kind = Kind::kStop;
  /// Where it lands, as last planned.
  Beats travel{};
  /// For kStop and kTempo.
  Beats quantum{};
  /// For kTempo.
  double bpm = 0;

  bool operator==(const PendingChange&) const = default;
};

/// Writes the playing timeline. A copyable value that is handed the time.
///
/// A change takes effect at `now` plus the look-ahead, or at the next multiple of its quantum from
/// there; a quantum of 0 is none. Nothing earlier is ever rewritten, and only a locate or a loop
/// makes the beat leap. A method that throws Error has changed nothing.
class Transport {
 public:
  static constexpr Nanoseconds kDefaultLookAhead = std::chrono::milliseconds(100);
  static constexpr std::size_t kMaxPending = 64;
  static constexpr Beats kMaxNudge{64};

  /// Stopped at beat 0, following `map`.
  explicit Transport(const TempoMap& map = {}, Nanoseconds lookAhead = kDefaultLookAhead);
  /// Carries on from a stored timeline(), map() and pending().
  Transport(Timeline timeline, TempoMap map, Nanoseconds lookAhead,
            std::vector<PendingChange> pending = {});

  /// Plays from `beat`, or from where the playhead is. Calls off a pending stop.
  void play(ServerTime now, std::optional<Beats> beat = {});
  /// The playhead stays where it stops. Tempos still pending then take effect with the stop.
  void stop(ServerTime now, Beats quantum = {});
  /// Pending changes move to the next multiple of their quantum from `beat`.
  void locate(ServerTime now, Beats beat);
  void loop(ServerTime now, Loop loop);
  void unloop(ServerTime now);

  /// Overrides the map until follow().
  void setTempo(ServerTime now, double bpm, Beats quantum = {});
  /// Overrides the map: from the present tempo to `bpm` over `length` beats played.
  void ramp(ServerTime now, double bpm, Beats length, const Shape& shape = Shape::linear());
  /// Overrides the map with any other, read at the travel in place of the beat.
  void conduct(ServerTime now, const TempoMap& byTravel);
  /// Sets the tempo from the last few taps. A pause of over three seconds starts afresh.
  void tap(ServerTime now);
  /// Returns to the map's tempo.
  void follow(ServerTime now);
  /// The beat carries on unbroken, and a hand-set tempo stays.
  void setMap(ServerTime now, TempoMap map);

  /// Gains `amount` beats, or loses them, by playing faster or slower for one beat or twice
  /// `amount`, whichever is longer. Nudges add up, to at most kMaxNudge. Refused when stopped.
  void nudge(ServerTime now, Beats amount);
  /// For following another clock: sets the tempo, and makes up `phaseError` (positive if we are
  /// behind) by bending it at most 5%. Each call replaces the correction before it.
  void steer(ServerTime now, double bpm, Beats phaseError);

  /// Where a change made at `now` would land. When stopped: at once, where the playhead is. In a
  /// loop that holds no multiple of `quantum`: on the wrap.
  Landing landing(ServerTime now, Beats quantum = {}) const;

  const Timeline& timeline() const noexcept { return timeline_; }
  const TempoMap& map() const noexcept { return map_; }
  Nanoseconds lookAhead() const noexcept { return lookAhead_; }
  /// As of the last change, so some may have landed since.
  const std::vector<PendingChange>& pending() const noexcept { return pending_; }

 private:
  struct Draft;

  Draft draft(ServerTime now) const;
  void commit(ServerTime now, Draft draft);

  Timeline timeline_;
  TempoMap map_;
  Nanoseconds lookAhead_;
  std::vector<PendingChange> pending_;
  std::vector<ServerTime> taps_;
  ServerTime lastChange_ = ServerTime::min();
};

}  // namespace tactus
