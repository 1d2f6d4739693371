#include "lib/audio/file/mp3_reader.hpp"

#include <tactus/error.hpp>

namespace tactus::audio {
namespace {

ssize_t readStream(void* self, void* into, std::size_t count) {
  return static_cast<FileStream*>(self)->read(static_cast<char*>(into),
                                              static_cast<std::int64_t>(count));
}

off_t seekStream(void* self, off_t offset, int whence) {
  FileStream& stream = *static_cast<FileStream*>(self);
  stream.position = seekTarget(stream.position, stream.size(), offset, whence);
  return stream.position;
}

}  // namespace

Mp3Reader::Mp3Reader(const InputFile& file, int rate, int channels)
    : stream_{file}, channels_(channels), handle_(mpg123_new(nullptr, nullptr), mpg123_delete) {
  mpg123_handle* const handle = handle_.get();
  const auto require = [&](int result) {
    if (result == MPG123_OK) return;
    throw Error(ErrorCode::kInvalid, file.name() + " cannot be read as MP3 (" +
                                         mpg123_strerror(handle) + "); encode it again");
  };
  // Gapless decoding drops the delay and the padding that the tag declares.
  require(mpg123_param(handle, MPG123_ADD_FLAGS, MPG123_GAPLESS | MPG123_QUIET, 0));
  require(mpg123_format_none(handle));
  require(mpg123_format(handle, rate, channels == 1 ? MPG123_MONO : MPG123_STEREO,
                        MPG123_ENC_FLOAT_32));
  require(mpg123_replace_reader_handle(handle, readStream, seekStream, nullptr));
  require(mpg123_open_handle(handle, &stream_));
  require(mpg123_getformat(handle, nullptr, nullptr, nullptr));  // Reads the first frame.

  long delay = -1;
  mpg123_getstate(handle, MPG123_ENC_DELAY, &delay, nullptr);
  if (delay >= 0) declaredFrames_ = std::max<std::int64_t>(mpg123_length(handle), 0);
}

std::int64_t Mp3Reader::read(std::span<float> into) {
  std::size_t bytes = 0;
  mpg123_read(handle_.get(), into.data(), into.size_bytes(), &bytes);  // A fault ends the sound.
  return static_cast<std::int64_t>(bytes / sizeof(float)) / channels_;
}

}  // namespace tactus::audio
