#include "lib/song/names.hpp"

#include <bit>

#include <tactus/error.hpp>

namespace tactus {
namespace {

struct Character {
  std::size_t length;
  char32_t code;
  bool valid;

  bool printable() const { return valid && code >= 0x20 && (code < 0x7f || code >= 0xa0); }
};

bool continues(char byte) { return (static_cast<unsigned char>(byte) & 0xc0) == 0x80; }

Character firstOf(std::string_view text) {
  constexpr Character kStrayByte{1, 0, false};
  constexpr char32_t kLeastOfLength[] = {0, 0, 0x80, 0x800, 0x10000};
  const auto lead = static_cast<unsigned char>(text.front());
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length == 0) return {1, lead, true};
  if (length == 1 || length > 4 || length > text.size()) return kStrayByte;

  char32_t code = lead & (0x7f >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if (!continues(byte)) return kStrayByte;
    code = code << 6 | (byte & 0x3f);
  }
  const bool surrogate = code >= 0xd800 && code <= 0xdfff;
  if (code < kLeastOfLength[length] || code > 0x10ffff || surrogate) return kStrayByte;
  return {length, code, true};
}

}  // namespace

bool isUtf8(std::string_view text) {
  while (!text.empty()) {
    const Character character = firstOf(text);
    if (!character.valid) return false;
    text.remove_prefix(character.length);
  }
  return true;
}

void checkName(std::string_view name, std::string_view what) {
  if (name.empty() || name.size() > kMaxNameBytes) {
    throw Error(ErrorCode::kRange, std::string(what) + " must be 1 to " +
                                       std::to_string(kMaxNameBytes) + " bytes long, not " +
                                       std::to_string(name.size()));
  }
  if (printable(name) != name) {
    throw Error(
        ErrorCode::kInvalid,
        std::string(what) + " must be UTF-8 with no control characters, not " + quote(name));
  }
}

std::string_view truncated(std::string_view text, std::size_t bytes) {
  if (text.size() <= bytes) return text;
  while (bytes > 0 && continues(text[bytes])) --bytes;
  return text.substr(0, bytes);
}

std::string printable(std::string_view text) {
  constexpr std::string_view kHex = "0123456789abcdef";
  std::string result;
  while (!text.empty()) {
    const Character character = firstOf(text);
    for (const char byte : text.substr(0, character.length)) {
      if (character.printable()) {
        result += byte;
      } else {
        result += {'\\', 'x', kHex[byte >> 4 & 0xf], kHex[byte & 0xf]};
      }
    }
    text.remove_prefix(character.length);
  }
  return result;
}

std::string printableLines(std::string_view text) {
  std::string result;
  for (std::size_t end; (end = text.find('\n')) != std::string_view::npos;) {
    result += printable(text.substr(0, end)) + '\n';
    text.remove_prefix(end + 1);
  }
  return result + printable(text);
}

std::string quote(std::string_view text) {
  const std::string_view shown = truncated(text, kMaxNameBytes);
  return "'" + printable(shown) + (shown.size() < text.size() ? "...'" : "'");
}

}  // namespace tactus
