#pragma once

// Text that comes from users.

#include <cstddef>
#include <string>
#include <string_view>

namespace tactus {

inline constexpr std::size_t kMaxNameBytes = 128;

bool isUtf8(std::string_view text);

/// Throws unless `name` is 1 to 128 bytes of UTF-8 with no control characters. `what` starts the
/// refusal, as in "a clip's name".
void checkName(std::string_view name, std::string_view what);

/// At most `bytes` of `text`, never ending inside a character.
std::string_view truncated(std::string_view text, std::size_t bytes);

/// Fit for a terminal or a log: control characters and stray bytes become \xNN.
std::string printable(std::string_view text);

/// The same, but for line feeds.
std::string printableLines(std::string_view text);

/// Printable, in quotes, and cut short if it is longer than a name can be.
std::string quote(std::string_view text);

}  // namespace tactus
