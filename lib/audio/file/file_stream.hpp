#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <limits>

#include "lib/audio/file/input_file.hpp"

namespace tactus::audio {

/// Where `lseek` would go from `position` in `size` bytes, kept in range whatever a header asks.
inline std::int64_t seekTarget(std::int64_t position, std::int64_t size, std::int64_t offset,
                               int whence) {
  const std::int64_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? position : size;
  return base + std::clamp(offset, -base, std::numeric_limits<std::int64_t>::max() - base);
}

/// A reading position in a shared file, for a codec's callbacks.
struct FileStream {
  const InputFile& file;
  std::int64_t position = 0;

  std::int64_t size() const { return static_cast<std::int64_t>(file.size()); }
  std::int64_t read(char* into, std::int64_t count) {
    const auto done =
        static_cast<std::int64_t>(file.read(position, {into, static_cast<std::size_t>(count)}));
    position += done;
    return done;
  }
};

}  // namespace tactus::audio
