#pragma once

// Tempo maps and beat grids from other programs' files. A format is known by its content.

#include <optional>
#include <string>
#include <vector>

#include <tactus/error.hpp>
#include <tactus/meter.hpp>
#include <tactus/tempo_map.hpp>
#include <tactus/warp_map.hpp>

#include "lib/formats/text.hpp"

namespace tactus::formats {

/// Of an imported file, packed or unpacked.
inline constexpr std::size_t kMaxImportBytes = 512 * kMebibyte;

struct ImportOptions {
  /// True ramps, in place of Live's steps at each 16th.
  bool smooth = false;
  /// Which track or clip of several: its title, its file's name, or its number from 1.
  std::optional<std::string> track{};
  /// For text that is not Unicode and declares no encoding. See decodeText.
  std::string codePage{};
};

/// What an import made of a file, in phrases for the user.
struct Report {
  std::string format{};
  std::vector<std::string> taken{};
  std::vector<std::string> leftOut{};
  /// Guesses that were made, and values that were adjusted to fit.
  std::vector<std::string> notes{};
};

struct ImportedMap {
  TempoMap tempo;
  MeterMap meters;
  Report report;
};

struct ImportedWarp {
  WarpMap warp;
  Report report;
};

/// The refusal when ImportOptions::track does not single out one of a file's tracks.
class TrackNeeded : public Error {
 public:
  TrackNeeded(ErrorCode code, const std::string& text, std::vector<std::string> choices)
      : Error(code, text), choices_(std::move(choices)) {}

  /// A line for each track: its number, its title and what it holds, between tabs.
  const std::vector<std::string>& choices() const noexcept { return choices_; }

 private:
  std::vector<std::string> choices_;
};

/// A file's timing as a master map. Throws Error, naming the line or the offset.
ImportedMap importMap(std::string bytes, const ImportOptions& options = {});

/// A file's timing as a clip's warp markers. Throws Error, naming the line or the offset.
ImportedWarp importWarp(std::string bytes, const ImportOptions& options = {});

}  // namespace tactus::formats
