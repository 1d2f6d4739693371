#pragma once

#include <cstddef>
#include <string>

#include "lib/song/range.hpp"
#include "lib/song/song.hpp"

namespace tactus::server {

/// Throws unless all that `after` does not share with `before` is sound and within the limits.
/// Every edit passes here, so an import is held to the same rules as a command.
void checkSong(const Song& before, const Song& after);

/// Throws kRange unless it is from 0 to 65535.
std::uint16_t checkedPort(double port);
/// Throws kRange if there would be more `things` than `limit`.
void checkCount(std::size_t count, std::size_t limit, const std::string& things);

}  // namespace tactus::server
