#pragma once

// Offline rendering through the real-time engine, under the song's map. The result is a float WAV
// whose first sample is beat 0. These wait for decoding and analysis, and throw Error.

#include <functional>
#include <ostream>
#include <string>
#include <string_view>

#include "lib/audio/clip_audio.hpp"
#include "lib/song/song.hpp"

namespace tactus::audio {

inline constexpr int kLowestRenderRate = 8'000;
inline constexpr int kHighestRenderRate = 192'000;

struct RenderOptions {
  Beats beats{};
  int rate = 48'000;
  /// Hears how much is done, from 0 to 1. It may throw, to give up.
  std::function<void(double)> progress{};
};

/// A song that plays `clip` alone, from beat 0, on a deck set like `deck`.
Song solo(const Song& song, std::string_view clip, Deck deck);

/// Writes what a player would play: the decks that are launched, the strokes and the click, on as
/// many channels as they use. `out` must be able to seek.
void renderSong(const Song& song, const OpenClip& open, const RenderOptions& options,
                std::ostream& out);

/// The bytes of a WAV of `clip` played once, in `auto` mode.
std::string renderClip(const Song& song, std::string_view clip, const OpenClip& open,
                       const RenderOptions& options);

}  // namespace tactus::audio
