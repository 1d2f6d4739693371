#pragma once

// Change events are found by comparing two songs. Replicas, undo and the store all replay them.

#include <tactus/song.pb.h>

#include "lib/song/song.hpp"

namespace tactus::proto {

using Changes = google::protobuf::RepeatedPtrField<pb::Change>;

/// What turns `before` into `after`. Parts that the two share cost nothing.
Changes diff(const Song& before, const Song& after);

/// patch(before, diff(before, after)) equals `after`. Throws Error if a change does not fit.
Song patch(Song song, const Changes& changes);

}  // namespace tactus::proto
