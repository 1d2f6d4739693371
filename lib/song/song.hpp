#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include <tactus/meter.hpp>
#include <tactus/tempo_map.hpp>

#include "lib/song/clip.hpp"
#include "lib/song/deck.hpp"
#include "lib/song/shared_map.hpp"
#include "lib/song/stroke.hpp"

namespace tactus {

inline constexpr std::size_t kMaxClips = 4096;
inline constexpr std::size_t kMaxDecks = 256;
inline constexpr std::size_t kMaxStrokes = 4096;
inline constexpr std::size_t kMaxNameBytes = 128;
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

/// Removes a clip and its strokes, and takes it off the decks.
void removeClip(Song& song, const std::string& name);

/// Throws unless `name` is 1 to 128 bytes of UTF-8 with no control characters.
void checkName(std::string_view name, std::string_view what);

/// Throws unless all that `after` does not share with `before` is sound and within the limits.
void checkSong(const Song& before, const Song& after);

/// Users' text, made safe and short for a message or a log: in quotes, with controls escaped.
std::string quote(std::string_view text);

}  // namespace tactus
