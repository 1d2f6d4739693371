#pragma once

#include <array>
#include <memory>
#include <string>

#include <tactus/tactus.pb.h>

#include "proto/framing.hpp"
#include "server/stream/quick_json.hpp"

namespace tactus::server {

enum class Encoding { kFrame, kJson };

using SharedBytes = std::shared_ptr<const std::string>;

/// A message for any number of connections, encoded at most once in each way.
class Outgoing {
 public:
  pb::ServerMessage message;

  /// Throws Error if it is too large for a frame.
  const SharedBytes& bytes(Encoding encoding) {
    SharedBytes& encoded = encoded_[static_cast<std::size_t>(encoding)];
    if (!encoded) {
      encoded = std::make_shared<const std::string>(
          encoding == Encoding::kFrame ? proto::frame(message) : quickJson(message));
    }
    return encoded;
  }

 private:
  std::array<SharedBytes, 2> encoded_;
};

}  // namespace tactus::server
