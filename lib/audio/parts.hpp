#pragma once

// Which parts of a song sound, and what they need.

#include <string>
#include <vector>

#include "lib/song/song.hpp"

namespace tactus::audio {

/// `song` with only the named decks, where "click" and "strokes" count as decks. No names is all.
Song selectDecks(Song song, const std::vector<std::string>& names);

/// The files of the clips that are launched or drawn, each content once.
std::vector<ClipFile> filesInUse(const Song& song);

/// How many outputs it takes to hear everything: two at least.
int channelsInUse(const Song& song);

}  // namespace tactus::audio
