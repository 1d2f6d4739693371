#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include <tactus/warp_map.hpp>

#include "lib/song/stiffness/settings.hpp"

namespace tactus {

/// What the daemon found when it decoded a clip's file.
struct ClipFile {
  std::string path;  ///< Relative to the media folder.
  std::string hash;  ///< SHA-256 of its bytes, in lower-case hex.
  std::uint64_t bytes = 0;
  ClipSeconds duration;

  bool operator==(const ClipFile&) const = default;
};

struct Clip {
  std::optional<ClipFile> file;
  WarpMap warp;  ///< The user's own markers.
  std::optional<Stiffness> stiffness;
  std::optional<WarpMap> solved;  ///< `warp` as `stiffness` shapes it.

  /// The mapping that is heard.
  const WarpMap& positions() const { return solved ? *solved : warp; }
};

}  // namespace tactus
