#include "lib/formats/text.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <memory>
#include <optional>

#include <iconv.h>
#include <tactus/error.hpp>

namespace tactus {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kChunk = 1 << 16;
constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
constexpr std::string_view kReplacementCharacter = "\xEF\xBF\xBD";

class Converter {
 public:
  explicit Converter(const std::string& encoding) : handle_(iconv_open("UTF-8", encoding.c_str())) {
    if (reinterpret_cast<std::intptr_t>(handle_) == -1) {
      throw Error(ErrorCode::kInvalid,
                  "there is no encoding called '" + encoding + "'; `iconv --list` names them");
    }
  }
  ~Converter() { iconv_close(handle_); }
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;

  /// Appends `bytes` to `utf8` up to the first invalid one, and returns how many it took.
  std::size_t append(std::string_view bytes, std::string& utf8) {
    char* in = const_cast<char*>(bytes.data());
    std::size_t left = bytes.size();
    std::array<char, kChunk> buffer;
    for (bool full = true; full;) {
      char* out = buffer.data();
      std::size_t room = buffer.size();
      full = iconv(handle_, &in, &left, &out, &room) == SIZE_MAX && errno == E2BIG;
      utf8.append(buffer.data(), out);
    }
    return bytes.size() - left;
  }

 private:
  iconv_t handle_;
};

std::string convert(std::string_view bytes, const std::string& encoding) {
  std::string utf8;
  const std::size_t taken = Converter(encoding).append(bytes, utf8);
  if (taken < bytes.size()) {
    throw Error(ErrorCode::kInvalid, "offset " + std::to_string(taken) + " is not valid " +
                                         encoding + "; save the file as UTF-8");
  }
  return utf8;
}

/// UTF-16 or UTF-32, known by the mark or by the zeros that pad the first ASCII characters.
std::optional<std::string> wideEncoding(std::string_view bytes) {
  std::string zeros(bytes.substr(0, 4));
  for (char& byte : zeros) byte = byte == 0 ? '0' : 'x';
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || zeros == "x000") return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv) || zeros == "000x") return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE") || zeros == "x0x0") return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || zeros == "0x0x") return "UTF-16BE";
  return std::nullopt;
}

/// The length of the multi-byte character that starts `bytes`, or 0 if RFC 3629 forbids it.
std::size_t sequenceLength(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || bytes.size() < length) return 0;
  // The second byte's range rules out overlong forms, surrogates and values past U+10FFFF.
  unsigned low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  unsigned high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  for (std::size_t i = 1; i < length; ++i, low = 0x80, high = 0xBF) {
    const auto byte = static_cast<unsigned char>(bytes[i]);
    if (byte < low || byte > high) return 0;
  }
  return length;
}

std::size_t validUtf8Length(std::string_view bytes) {
  std::size_t at = 0;
  while (at < bytes.size()) {
    const bool ascii = static_cast<unsigned char>(bytes[at]) < 0x80;
    const std::size_t length = ascii ? 1 : sequenceLength(bytes.substr(at));
    if (length == 0) break;
    at += length;
  }
  return at;
}

/// Keeps what is UTF-8 already, since a file edited on two systems can hold both.
std::string mendAsWestern(std::string_view bytes) {
  Converter western("WINDOWS-1252");
  std::string utf8;
  while (true) {
    const std::size_t valid = validUtf8Length(bytes);
    utf8.append(bytes.substr(0, valid));
    if (valid == bytes.size()) return utf8;
    if (western.append(bytes.substr(valid, 1), utf8) == 0) utf8.append(kReplacementCharacter);
    bytes.remove_prefix(valid + 1);
  }
}

void unifyLineEnds(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t at = kept; at < text.size(); ++at) {
    if (text[at] == '\r' && text[at + 1] == '\n') continue;
    text[kept++] = text[at] == '\r' ? '\n' : text[at];
  }
  text.resize(kept);
}

/// Text copied from a README can bring its code fence. The lines keep their numbers.
void dropCodeFence(std::string& text) {
  if (!text.starts_with("```")) return;
  const std::size_t closing = text.rfind("\n```");
  if (closing == std::string::npos) return;
  if (text.find_first_not_of("` \n", closing) != std::string::npos) return;
  text.resize(closing + 1);
  text.erase(0, text.find('\n'));
}

[[noreturn]] void refuseUnreadable(const std::filesystem::path& path, int cause) {
  throw Error(cause == ENOENT ? ErrorCode::kNotFound : ErrorCode::kUnavailable,
              "cannot read " + path.string() + ": " + std::strerror(cause));
}

[[noreturn]] void refuseOversized(const std::filesystem::path& path, std::size_t limit) {
  const std::string size = limit % kMebibyte == 0 ? std::to_string(limit / kMebibyte) + " MiB"
                                                  : std::to_string(limit) + " bytes";
  throw Error(ErrorCode::kRange, path.string() + " is larger than the limit of " + size);
}

}  // namespace

std::string readBytes(const std::filesystem::path& path, std::size_t limit) {
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  if (!file) refuseUnreadable(path, errno);

  std::string bytes;
  std::error_code isPipe;
  if (const auto size = std::filesystem::file_size(path, isPipe); !isPipe) {
    if (size > limit) refuseOversized(path, limit);
    bytes.reserve(size);
  }
  std::array<char, kChunk> buffer;
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get())) {
    if (count > limit - bytes.size()) refuseOversized(path, limit);
    bytes.append(buffer.data(), count);
  }
  if (std::ferror(file.get())) refuseUnreadable(path, errno);
  return bytes;
}

Text decodeText(std::string bytes, const std::string& codePage) {
  if (const auto wide = wideEncoding(bytes)) bytes = convert(bytes, *wide);
  if (bytes.starts_with(kUtf8Mark)) bytes.erase(0, kUtf8Mark.size());
  unifyLineEnds(bytes);
  dropCodeFence(bytes);

  const std::size_t valid = validUtf8Length(bytes);
  if (valid == bytes.size()) return {std::move(bytes), ""};
  if (!codePage.empty()) return {convert(bytes, codePage), ""};
  return {mendAsWestern(bytes),
          "line " + std::to_string(lineAt(bytes, valid)) +
              " is not UTF-8, so its encoding was taken to be Windows-1252; if that is wrong, "
              "save the file as UTF-8"};
}

bool looksBinary(std::string_view bytes) {
  // One in ten random bytes is a control character; damaged text has a stray one or two.
  constexpr std::size_t kSample = 512;
  constexpr std::ptrdiff_t kStrays = 4;
  const auto isControl = [](unsigned char byte) { return byte < ' ' && !std::isspace(byte); };
  return !wideEncoding(bytes) &&
         std::ranges::count_if(bytes.substr(0, kSample), isControl) > kStrays;
}

Text readText(const std::filesystem::path& path, std::size_t limit) {
  std::string bytes = readBytes(path, limit);
  try {
    Text text = decodeText(std::move(bytes));
    if (!text.warning.empty()) text.warning.insert(0, path.string() + ": ");
    return text;
  } catch (const Error& error) {
    throw Error(error.code(), path.string() + ": " + error.what());
  }
}

std::size_t lineAt(std::string_view text, std::size_t offset) {
  return 1 + std::ranges::count(text.substr(0, offset), '\n');
}

}  // namespace tactus
