#pragma once

// The daemon's log, on standard error. Lines are escaped, and written by a thread of their own so
// that a blocked terminal delays nobody.

#include <string>
#include <string_view>

namespace tactus::server::log {

/// `level` is debug, info, warning or error.
void start(const std::string& level);
/// Writes what is still queued.
void finish();

void debug(std::string_view line);
void info(std::string_view line);
void warn(std::string_view line);
void error(std::string_view line);

}  // namespace tactus::server::log
