#include "lib/formats/words.hpp"

#include <cctype>
#include <charconv>
#include <cmath>

namespace tactus::formats {

std::string_view trim(std::string_view text) {
  constexpr std::string_view kNoBreakSpace = "\u00A0";
  while (!text.empty()) {
    if (std::isspace(static_cast<unsigned char>(text.front()))) {
      text.remove_prefix(1);
    } else if (std::isspace(static_cast<unsigned char>(text.back()))) {
      text.remove_suffix(1);
    } else if (text.starts_with(kNoBreakSpace)) {
      text.remove_prefix(kNoBreakSpace.size());
    } else if (text.ends_with(kNoBreakSpace)) {
      text.remove_suffix(kNoBreakSpace.size());
    } else {
      break;
    }
  }
  return text;
}

std::string lowerCase(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return lower;
}

std::optional<double> parseNumber(std::string_view text) {
  text = trim(text);
  if (text.starts_with('+')) text.remove_prefix(1);
  std::string withPoint;
  if (const auto comma = text.find(','); comma != std::string_view::npos) {
    if (comma == 0 || comma + 1 == text.size()) return std::nullopt;
    withPoint = text;
    withPoint[comma] = '.';
    text = withPoint;
  }
  double number = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  if (error != std::errc() || stop != end || !std::isfinite(number)) return std::nullopt;
  return number;
}

std::string counted(std::size_t count, std::string_view noun) {
  return std::to_string(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

std::string rounded(double number) {
  constexpr double kMillion = 1e6;
  return decimal(std::round(number * kMillion) / kMillion);
}

void refuseLine(std::size_t line, const std::string& cause, ErrorCode code) {
  throw Error(code, "line " + std::to_string(line) + ": " + cause);
}

void refuseOffset(std::size_t offset, const std::string& cause, ErrorCode code) {
  throw Error(code, "offset " + std::to_string(offset) + ": " + cause);
}

}  // namespace tactus::formats
