#pragma once

#include <optional>

#include <tactus/transport.hpp>

#include "lib/song/song.hpp"

namespace tactus {

/// Has the transport take the tempos at which the song's leading deck plays unstretched; while
/// that deck is silent the tempo holds. A loop's tempos never end, so only so many are planned.
/// Returns the travel by which to call this again, if there are more.
std::optional<Beats> followLead(const Song& song, Transport& transport, ServerTime now);

}  // namespace tactus
