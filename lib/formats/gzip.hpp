#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace tactus::formats {

bool isGzip(std::string_view bytes);

/// Throws Error if `packed` is damaged or unpacks past `limit` bytes, before memory is spent on it.
std::string gunzip(std::string_view packed, std::size_t limit);

}  // namespace tactus::formats
