#pragma once

// C++11, and right under -ffast-math: Bela compiles this.

#include <memory>
#include <vector>

#include <tactus/units.hpp>

namespace tactus {

/// "This beat of the clip is at this second of its audio."
struct WarpMarker {
  Beats beat;
  ClipSeconds seconds;

  friend bool operator==(WarpMarker a, WarpMarker b) {
    return a.beat == b.beat && a.seconds == b.seconds;
  }
  friend bool operator!=(WarpMarker a, WarpMarker b) { return !(a == b); }
};

/// The two tempos that meet at a beat, in BPM.
struct WarpTempos {
  double before;
  double after;
};

/// A clip's beats to its seconds and back, linear between markers.
///
/// If the first marker is above zero in both, a segment leads to it from (0, 0). The first
/// segment's tempo extends backwards, and the end tempo forwards from the last marker.
///
/// An immutable value that copies in O(1). An edit returns a new map or throws Error. Look-ups take
/// O(log n), and never lock or allocate.
class WarpMap {
 public:
  WarpMap();
  /// Markers must rise strictly in both beats and seconds; the tempo between them has no limit.
  /// An `endBpm` of 0 leaves the end tempo unset.
  explicit WarpMap(std::vector<WarpMarker> markers, double endBpm = 0);

  ClipSeconds secondsAt(Beats beat) const noexcept;
  Beats beatAt(ClipSeconds seconds) const noexcept;
  /// The audio's own tempo. On a marker, the tempo after it.
  double tempoAt(Beats beat) const noexcept;
  WarpTempos temposAt(Beats beat) const noexcept;

  const std::vector<WarpMarker>& markers() const noexcept;
  /// As set; or else the last segment's tempo; or else 120.
  double endTempo() const noexcept;
  /// Whether the end tempo was set.
  bool hasEndTempo() const noexcept;

  /// Adds a marker, or moves the one at `beat`. Refused if it would break the order.
  WarpMap pin(Beats beat, ClipSeconds seconds) const;
  WarpMap remove(Beats beat) const;
  WarpMap withEndTempo(double bpm) const;

  /// Whether one is a copy of the other. O(1).
  bool identical(const WarpMap& other) const noexcept { return data_ == other.data_; }
  bool operator==(const WarpMap& other) const noexcept;
  bool operator!=(const WarpMap& other) const noexcept { return !(*this == other); }

 private:
  struct Data;
  std::shared_ptr<const Data> data_;
};

}  // namespace tactus
