#pragma once

// A whole song as JSON that people can read and edit: {"format": 1, "song": {...}}.

#include <string>
#include <string_view>

#include "lib/song/song.hpp"

namespace tactus::cli {

/// Goes up when an older release could no longer read a file rightly.
inline constexpr int kSongFormat = 1;

/// Whether `bytes` start as a JSON object does, in any Unicode encoding.
bool looksLikeSongFile(std::string_view bytes);

std::string writeSongFile(const Song& song);

/// Comments are allowed, and a setting that is left out takes its default. Throws Error.
Song readSongFile(std::string_view utf8);

}  // namespace tactus::cli
