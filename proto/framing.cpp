#include "proto/framing.hpp"

#include <utility>

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/message_lite.h>
#include <tactus/error.hpp>

namespace tactus::proto {
namespace {

namespace io = google::protobuf::io;

constexpr std::string_view kDatagramMark = "TCTS";
constexpr std::size_t kMaxLengthBytes = 10;

const std::uint8_t* unsignedBytes(std::string_view bytes) {
  return reinterpret_cast<const std::uint8_t*>(bytes.data());
}

void checkLength(std::uint64_t length, std::size_t limit) {
  if (length <= limit) return;
  const std::string named = limit == kMaxFrameBytes ? "32 MiB" : std::to_string(limit) + " bytes";
  throw Error(ErrorCode::kRange, "a frame of " + std::to_string(length) +
                                     " bytes is past the limit of " + named +
                                     "; send less at once");
}

bool tryParse(std::string_view bytes, google::protobuf::MessageLite& message) {
  return message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()));
}

}  // namespace

std::string frame(const google::protobuf::MessageLite& message) {
  const std::size_t length = message.ByteSizeLong();
  checkLength(length, kMaxFrameBytes);
  std::string bytes(io::CodedOutputStream::VarintSize64(length) + length, '\0');
  auto* start = reinterpret_cast<std::uint8_t*>(bytes.data());
  message.SerializeWithCachedSizesToArray(
      io::CodedOutputStream::WriteVarint64ToArray(length, start));
  return bytes;
}

void FrameReader::append(std::string_view bytes) {
  if (taken_ > 0) buffer_ = buffer_.substr(std::exchange(taken_, 0));
  buffer_.append(bytes);
}

std::optional<std::string_view> FrameReader::next(std::size_t limit) {
  if (size() == 0) {
    // An idle connection must not keep the room that one large frame took.
    std::string().swap(buffer_);
    taken_ = 0;
    return std::nullopt;
  }
  const std::string_view waiting = std::string_view(buffer_).substr(taken_);
  const std::string_view head = waiting.substr(0, kMaxLengthBytes);
  io::CodedInputStream stream(unsignedBytes(head), static_cast<int>(head.size()));
  std::uint64_t length = 0;
  if (!stream.ReadVarint64(&length)) {
    if (head.size() < kMaxLengthBytes) return std::nullopt;
    throw Error(ErrorCode::kInvalid, "a frame must start with its length, as a varint");
  }
  checkLength(length, limit);
  const auto start = static_cast<std::size_t>(stream.CurrentPosition());
  if (waiting.size() < start + length) return std::nullopt;
  taken_ += start + length;
  return waiting.substr(start, length);
}

void parse(std::string_view bytes, google::protobuf::MessageLite& message) {
  if (tryParse(bytes, message)) return;
  throw Error(ErrorCode::kInvalid, "the frame is not a " + message.GetTypeName() +
                                       " with its text in UTF-8; see tactus.proto");
}

std::string datagram(const google::protobuf::MessageLite& message) {
  std::string bytes(kDatagramMark);
  message.AppendToString(&bytes);
  return bytes;
}

bool isDatagram(std::string_view packet) { return packet.starts_with(kDatagramMark); }

bool parseDatagram(std::string_view packet, google::protobuf::MessageLite& message) {
  return isDatagram(packet) && tryParse(packet.substr(kDatagramMark.size()), message);
}

}  // namespace tactus::proto
