#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include <tactus/meter.hpp>
#include <tactus/tempo_map.hpp>

#include "lib/song/clip.hpp"
#include "lib/song/deck.hpp"
#include "lib/song/names.hpp"
#include "lib/song/shared_map.hpp"
#include "lib/song/stroke.hpp"

namespace tactus {

inline constexpr std::size_t kMaxClips = 4096;
inline constexpr std::size_t kMaxDecks = 256;
inline constexpr std::size_t kMaxStrokes = 4096;
inline constexpr int kMaxChannel = 63;
/// Markers and points of every kind together, so that a snapshot always fits one frame.
inline constexpr std::size_t kMaxSongPoints = 1'000'000;

/// All that the daemon owns but the playing timeline. A value: copies are cheap and independent.
struct Song {
  TempoMap tempo;
  MeterMap meters;
  SharedMap<std::string, Clip> clips;
  SharedMap<std::string, Deck> decks;
  SharedMap<std::string, Stroke> strokes;
  Canvas canvas;
  Click click;
  std::string lead;  ///< The deck that the master tempo follows; empty if none.

  /// These throw kNotFound.
  const Clip& clip(std::string_view name) const;
  const Deck& deck(std::string_view name) const;
};

/// The beats of `clip` that `deck` repeats: its own range, or else from beat 0 to the end of the
/// audio, rounded to a whole beat if that is near. Nothing if it does not loop.
std::optional<ClipRange> loopOf(const Deck& deck, const Clip& clip);

/// Removes the strokes and launches of clips that are gone, and the lead of a deck that is.
void dropOrphans(Song& song);

}  // namespace tactus
