#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lib/formats/import.hpp"

namespace tactus::formats {

/// One of the things in a file that `--track` chooses between.
struct Track {
  std::string title;
  /// Other names that it answers to, such as its file's.
  std::vector<std::string> aliases;
  /// What tells it from others in a list.
  std::string detail;
};

/// The index of the only track, or of the one that is `wanted`. Throws TrackNeeded otherwise.
std::size_t chooseTrack(const std::vector<Track>& tracks, const std::optional<std::string>& wanted,
                        Report& report);

/// What follows the last slash or backslash.
std::string fileNameOf(std::string_view path);

}  // namespace tactus::formats
