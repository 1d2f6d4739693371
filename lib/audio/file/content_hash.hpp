#pragma once

#include <string>
#include <string_view>

#include "lib/audio/file/input_file.hpp"

namespace tactus::audio {

/// The SHA-256 of a file's bytes, as `sha256sum` prints it. It names a clip's audio everywhere.
std::string contentHash(const InputFile& file);

/// True for 64 lower-case hex digits, which are safe to use as a file name.
bool isContentHash(std::string_view text);

}  // namespace tactus::audio
