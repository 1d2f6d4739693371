#pragma once

#include "clients/cli/invocation.hpp"

namespace tactus::cli {

inline constexpr const char* kWatchArguments = "[--trace] [--skew-ppm N] [--clock monotonic|tai]";

/// `tactus watch`: follows the daemon until SIGINT or SIGTERM, or until standard output closes.
/// Throws Error if the daemon refuses us.
int watch(const Invocation& invocation);

}  // namespace tactus::cli
