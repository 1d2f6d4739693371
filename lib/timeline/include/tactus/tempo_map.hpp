#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include <tactus/limits.hpp>
#include <tactus/shape.hpp>
#include <tactus/units.hpp>

namespace tactus {

/// The tempo arrives at `bpm` on `beat`, by way of `shape`.
struct TempoMarker {
  Beats beat;
  double bpm = kDefaultBpm;
  Shape shape{};
  /// Takes over at that same beat: a ritardando, then a tempo.
  std::optional<double> jump{};

  /// The tempo with which the music leaves the marker.
  double bpmAfter() const noexcept { return jump.value_or(bpm); }
  bool operator==(const TempoMarker&) const = default;
};

/// "This beat is at this second." The tempo since the previous pin is scaled to make it so.
struct Pin {
  Beats beat;
  SongSeconds seconds;

  bool operator==(const Pin&) const = default;
};

/// The stretch of a map that ends at one marker. Tempos are as written, before pins scale them.
struct TempoSegment {
  Beats startBeat;
  Beats endBeat;
  SongSeconds startSeconds;
  SongSeconds endSeconds;
  double startBpm = kDefaultBpm;
  double endBpm = kDefaultBpm;
  Shape shape{};
  std::optional<double> jump{};

  bool operator==(const TempoSegment&) const = default;
};

/// Beats to song seconds and back.
///
/// A map is an immutable value that copies in O(1), and any number of threads may read it. An edit
/// returns a new map or throws Error. Look-ups take O(log n), and never lock or allocate.
class TempoMap {
 public:
  class Cursor;

  TempoMap() : TempoMap(kDefaultBpm) {}
  /// Markers and pins may come in any order, and lie after beat 0.
  explicit TempoMap(double initialBpm, std::vector<TempoMarker> markers = {},
                    std::vector<Pin> pins = {});

  SongSeconds secondsAt(Beats beat) const noexcept;
  Beats beatAt(SongSeconds seconds) const noexcept;
  /// The true slope of the mapping, in BPM. On a step or a jump, the tempo after it.
  double tempoAt(Beats beat) const noexcept;
  double tempoAt(SongSeconds seconds) const noexcept;

  double initialBpm() const noexcept;
  /// Sorted by beat. The initial tempo is not among them.
  const std::vector<TempoMarker>& markers() const noexcept;
  const std::vector<Pin>& pins() const noexcept;
  /// The index in markers() of the one exactly at `beat`.
  std::optional<std::size_t> find(Beats beat) const noexcept;
  /// The segment that ends at markers()[index].
  TempoSegment segment(std::size_t index) const;
  /// The first marker, pin or beat 0 after `beat`. Up to there the tempo is smooth.
  std::optional<Beats> nextCorner(Beats beat) const noexcept;

  /// Refused where a marker exists, and so at beat 0.
  [[nodiscard]] TempoMap add(const TempoMarker& marker) const;
  /// Replaces the whole marker at `beat`, jump and all. Beat 0 is the initial tempo, and stays put.
  [[nodiscard]] TempoMap change(Beats beat, const TempoMarker& marker) const;
  /// Sets or clears the jump of the marker at `beat`.
  [[nodiscard]] TempoMap jump(Beats beat, std::optional<double> bpm) const;
  [[nodiscard]] TempoMap remove(Beats beat) const;
  /// Adds a pin, or moves the one at `beat`.
  [[nodiscard]] TempoMap pin(Beats beat, SongSeconds seconds) const;
  [[nodiscard]] TempoMap unpin(Beats beat) const;

  /// A small map with the same tempo, and so the same differences of seconds, over these beats.
  [[nodiscard]] TempoMap excerpt(Beats from, Beats to) const;
  /// This map with each custom shape replaced by built-in ones that keep within `tolerance` of it.
  [[nodiscard]] TempoMap withBuiltInShapes(SongSeconds tolerance = SongSeconds(1e-6)) const;

  /// Whether one is a copy of the other. O(1).
  bool identical(const TempoMap& other) const noexcept { return data_ == other.data_; }
  /// Whether excerpt() made this map from `whole`. O(1).
  bool isExcerptOf(const TempoMap& whole) const noexcept;
  /// Whether both have the same initial tempo, markers and pins.
  bool operator==(const TempoMap& other) const noexcept;

 private:
  struct Data;
  explicit TempoMap(std::shared_ptr<const Data> data) : data_(std::move(data)) {}
  TempoMap edited(double initialBpm, std::vector<TempoMarker> markers, std::vector<Pin> pins) const;

  std::shared_ptr<const Data> data_;
};

/// Gives the map's own answers, in O(1) while the queries move forward and O(log n) when they leap.
/// It belongs to one thread, and keeps the map alive.
class TempoMap::Cursor {
 public:
  explicit Cursor(TempoMap map) noexcept : map_(std::move(map)) {}

  SongSeconds secondsAt(Beats beat) noexcept;
  Beats beatAt(SongSeconds seconds) noexcept;
  double tempoAt(Beats beat) noexcept;
  double tempoAt(SongSeconds seconds) noexcept;

 private:
  TempoMap map_;
  std::size_t ramp_ = 0;
  std::size_t pin_ = 0;
};

}  // namespace tactus
