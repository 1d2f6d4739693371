#pragma once

#include <cstdint>
#include <optional>

#include <tactus/transport.hpp>

#include "lib/song/song.hpp"
#include "server/core/audience.hpp"
#include "server/core/history.hpp"

namespace tactus::server {

/// All that a request can change. A value: a request works on a copy, so a refusal changes nothing.
struct State {
  std::uint64_t revision = 0;
  Song song;
  Transport transport;
  History history;
  Audience audience;
  /// The travel by which the leading deck's tempos must be planned further.
  std::optional<Beats> leadPlanEnds;
};

}  // namespace tactus::server
