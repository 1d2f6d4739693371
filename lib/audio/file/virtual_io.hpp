#pragma once

#include <sndfile.h>

#include "lib/audio/file/file_stream.hpp"

namespace tactus::audio {

/// libsndfile's callbacks over a `Stream`, which has `position`, `size()`, and `read` or `write`.
template <typename Stream>
SF_VIRTUAL_IO virtualIo() {
  SF_VIRTUAL_IO io{};
  io.get_filelen = [](void* self) { return static_cast<Stream*>(self)->size(); };
  io.tell = [](void* self) { return static_cast<Stream*>(self)->position; };
  io.seek = [](sf_count_t offset, int whence, void* self) {
    Stream& stream = *static_cast<Stream*>(self);
    stream.position = seekTarget(stream.position, stream.size(), offset, whence);
    return stream.position;
  };
  if constexpr (requires { &Stream::read; }) {
    io.read = [](void* into, sf_count_t count, void* self) {
      return static_cast<Stream*>(self)->read(static_cast<char*>(into), count);
    };
  } else {
    io.write = [](const void* from, sf_count_t count, void* self) {
      return static_cast<Stream*>(self)->write(static_cast<const char*>(from), count);
    };
  }
  return io;
}

}  // namespace tactus::audio
