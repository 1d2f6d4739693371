#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include <mpg123.h>

#include "lib/audio/file/file_stream.hpp"

namespace tactus::audio {

/// Reads MP3 through mpg123, as libsndfile does. But where a file has no length tag, libsndfile
/// stops at a guess from the first frame's bit rate, which can lose most of the sound.
class Mp3Reader {
 public:
  /// `rate` and `channels` are the file's own.
  Mp3Reader(const InputFile& file, int rate, int channels);

  /// The length in the file's LAME tag, or 0 where there is none.
  std::int64_t declaredFrames() const { return declaredFrames_; }
  /// Fills `into` with interleaved frames and returns their count: 0 at the end.
  std::int64_t read(std::span<float> into);

 private:
  FileStream stream_;
  int channels_;
  std::unique_ptr<mpg123_handle, decltype(&mpg123_delete)> handle_;
  std::int64_t declaredFrames_ = 0;
};

}  // namespace tactus::audio
