#pragma once

#include "server/config/config.hpp"

namespace tactus::server {

/// Puts the daemon's parts together, and serves until SIGTERM or SIGINT. Throws Error if it cannot
/// start.
void runDaemon(const Config& config);

}  // namespace tactus::server
