#include "lib/formats/gzip.hpp"

#include <array>
#include <memory>
#include <new>

#define ZLIB_CONST
#include <zlib.h>

#include "lib/formats/text.hpp"
#include "lib/formats/words.hpp"

namespace tactus::formats {
namespace {

/// Hands each unpacked piece to `sink`, with the offset in `packed` that has been reached.
template <typename Sink>
void unpack(std::string_view packed, const Sink& sink) {
  constexpr int kGzipWrapper = 16;
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + kGzipWrapper) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> guard(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<const Bytef*>(packed.data());
  stream.avail_in = packed.size();

  std::array<char, 1 << 17> piece;
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = piece.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    const std::size_t offset = packed.size() - stream.avail_in;
    if (status == Z_BUF_ERROR) refuseOffset(offset, "the gzip data is cut short; copy it again");
    if (status != Z_OK && status != Z_STREAM_END) {
      refuseOffset(offset, "the gzip data is damaged; copy it again");
    }
    sink(std::string_view(piece.data(), piece.size() - stream.avail_out), offset);
    if (status != Z_STREAM_END) continue;
    if (!isGzip(packed.substr(offset))) return;
    inflateReset(&stream);  // Joined gzip files are one file.
  }
}

}  // namespace

bool isGzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

std::string gunzip(std::string_view packed, std::size_t limit) {
  // The size in the trailer can lie, so a first pass measures and keeps nothing.
  std::size_t size = 0;
  unpack(packed, [&](std::string_view piece, std::size_t offset) {
    size += piece.size();
    if (size <= limit) return;
    refuseOffset(offset,
                 "the file unpacks past the limit of " + std::to_string(limit / kMebibyte) + " MiB",
                 ErrorCode::kRange);
  });
  std::string bytes;
  bytes.reserve(size);
  unpack(packed, [&](std::string_view piece, std::size_t) { bytes.append(piece); });
  return bytes;
}

}  // namespace tactus::formats
