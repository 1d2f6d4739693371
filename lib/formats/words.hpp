#pragma once

// Small things for reading and writing what people type.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include <tactus/error.hpp>

#include "lib/song/names.hpp"

namespace tactus::formats {

/// Without the white space around it, no-break spaces included.
std::string_view trim(std::string_view text);
/// Only ASCII letters change.
std::string lowerCase(std::string_view text);
/// A finite number, with a decimal point or a decimal comma, and nothing else.
std::optional<double> parseNumber(std::string_view text);

/// "1 marker", "2 markers".
std::string counted(std::size_t count, std::string_view noun);
/// To six decimal places at most, for a report.
std::string rounded(double number);

[[noreturn]] void refuseLine(std::size_t line, const std::string& cause,
                             ErrorCode code = ErrorCode::kInvalid);
[[noreturn]] void refuseOffset(std::size_t offset, const std::string& cause,
                               ErrorCode code = ErrorCode::kInvalid);

}  // namespace tactus::formats
