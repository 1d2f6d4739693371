#pragma once

// How protobuf messages sit in a TCP stream and in a UDP packet.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace google::protobuf {
class MessageLite;
}

namespace tactus::proto {

inline constexpr std::uint16_t kDefaultPort = 9740;
inline constexpr std::size_t kMaxFrameBytes = std::size_t{32} << 20;
/// Nothing that we send by UDP is longer, so nothing is fragmented.
inline constexpr std::size_t kMaxPacketBytes = 1200;

/// The message after its length. Throws Error if it is longer than a frame may be.
std::string frame(const google::protobuf::MessageLite& message);

/// Cuts a stream into frames. It holds only what has arrived, whatever a length promises.
class FrameReader {
 public:
  void append(std::string_view bytes);
  /// The next whole frame, valid until the next call of either method. Throws Error on a length
  /// past `limit`, after which the stream cannot be read on.
  std::optional<std::string_view> next(std::size_t limit = kMaxFrameBytes);
  /// The bytes that wait.
  std::size_t size() const { return buffer_.size() - taken_; }

 private:
  std::string buffer_;
  std::size_t taken_ = 0;
};

/// Throws Error if `bytes` are not such a message.
void parse(std::string_view bytes, google::protobuf::MessageLite& message);

/// A pb::Datagram after the mark that tells it from OSC.
std::string datagram(const google::protobuf::MessageLite& message);
bool isDatagram(std::string_view packet);
/// False if `packet` is not one.
bool parseDatagram(std::string_view packet, google::protobuf::MessageLite& message);

}  // namespace tactus::proto
