#pragma once

// The one way in for files that people save: imports, song files and the config.

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace tactus {

inline constexpr std::size_t kMebibyte = std::size_t{1} << 20;

struct Text {
  /// Valid UTF-8 with no byte-order mark. Every line ends in a plain line feed.
  std::string utf8;
  /// Empty unless the code page had to be guessed. Show it to the user.
  std::string warning;
};

/// All of a file or a pipe. Throws Error if it cannot be read or holds more than `limit` bytes.
std::string readBytes(const std::filesystem::path& path, std::size_t limit);

/// Decodes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark. Anything else is taken to
/// be in `codePage`, a name that iconv knows; without one, in Windows-1252, with a warning.
/// Throws Error, naming the offset, on bytes that the encoding does not have.
Text decodeText(std::string bytes, const std::string& codePage = "");

/// Whether the first bytes hold more control characters than text does, in any encoding.
bool looksBinary(std::string_view bytes);

/// readBytes, then decodeText. Errors and the warning name the file.
Text readText(const std::filesystem::path& path, std::size_t limit);

/// The line, counted from 1, that holds byte `offset`.
std::size_t lineAt(std::string_view text, std::size_t offset);

}  // namespace tactus
