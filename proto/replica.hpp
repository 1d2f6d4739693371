#pragma once

#include <cstdint>

#include <tactus/timeline.hpp>

#include "lib/song/song.hpp"

namespace tactus::pb {
class Snapshot;
class Update;
}  // namespace tactus::pb

namespace tactus::proto {

/// The daemon's state at one revision, as a follower holds it. A value: copies are cheap.
struct Replica {
  enum class Outcome {
    kApplied,
    kOld,  ///< Already held, as when a copy came by UDP first.
    kGap,  ///< An update before it is missing.
  };

  std::uint64_t revision = 0;
  Song song;
  Timeline timeline;

  /// Throws Error if the snapshot is not sound.
  static Replica from(const pb::Snapshot& snapshot);
  pb::Snapshot snapshot() const;

  /// Throws Error, and changes nothing, if the update does not fit. Ask for a snapshot then.
  Outcome apply(const pb::Update& update);
};

}  // namespace tactus::proto
