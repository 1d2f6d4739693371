#pragma once

#include <string>

#include "lib/audio/file/input_file.hpp"

namespace tactus::server::http {

/// The lowest and highest sample of each short run of frames, in the 8-bit binary format, version
/// 1, of the audiowaveform program. A longer file gets longer runs, so it never passes 1 MiB.
std::string outlineOf(const audio::InputFile& file);

}  // namespace tactus::server::http
