#pragma once

#include <cstdint>
#include <optional>

#include "server/access/access.hpp"
#include "server/core/route.hpp"

namespace tactus::server {

/// Who a request comes from.
struct Sender {
  Endpoint endpoint;
  Right right = Right::kNone;
  /// The client's own id, which outlasts a reconnect. 0 if it gave none.
  std::uint64_t clientId = 0;
  /// Set for OSC only.
  std::optional<Route> route{};
};

}  // namespace tactus::server
