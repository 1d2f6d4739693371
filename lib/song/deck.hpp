#pragma once

#include <optional>
#include <string>
#include <vector>

#include <tactus/units.hpp>

namespace tactus {

/// One clip's turn on a deck. The gates are in travel, so a loop or a locate cannot reopen them.
struct Launch {
  std::string clip;
  Beats beat;  ///< The song beat on which the clip's beat 0 falls.
  Beats from;
  std::optional<Beats> until;

  bool operator==(const Launch&) const = default;
};

/// A range of a clip's beats.
struct ClipRange {
  Beats start;
  Beats end;

  bool operator==(const ClipRange&) const = default;
};

struct Deck {
  std::string clip;              ///< The one launched last; empty if none was.
  std::vector<Launch> launches;  ///< In order, never overlapping; the first may be over.
  std::string mode = "auto";     ///< A stretch mode's name.
  double gain = 1;               ///< A factor.
  double pitch = 0;              ///< Semitones.
  bool loop = true;
  std::optional<ClipRange> loopRange;  ///< Without one, see loopOf().
  bool mute = false;
  int channel = 1;  ///< The first of its two outputs, counted from 1.

  /// True unless it is stopped or about to be.
  bool playing() const { return !launches.empty() && !launches.back().until; }

  /// Ends what sounds at travel `at`. Launches that have not begun by travel `settled` are called
  /// off, and those over by travel `now` are forgotten.
  void stop(Beats at, Beats settled, Beats now);

  bool operator==(const Deck&) const = default;
};

/// The metronome.
struct Click {
  bool on = false;
  double gain = 0.5;
  int channel = 1;

  bool operator==(const Click&) const = default;
};

}  // namespace tactus
