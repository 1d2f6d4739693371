#pragma once

#include <atomic>
#include <cstddef>
#include <memory>

#include <tactus/error.hpp>

namespace tactus::server::http {

/// One message's share of the memory for all those that are still arriving. Thread-safe. A small
/// message is never refused.
class BodyClaim {
 public:
  using Total = std::shared_ptr<std::atomic<std::size_t>>;

  static constexpr std::size_t kSmallBytes = std::size_t{64} << 10;
  static constexpr std::size_t kMaxTotalBytes = std::size_t{128} << 20;

  explicit BodyClaim(Total total) : total_(std::move(total)) {}
  ~BodyClaim() { *total_ -= bytes_; }
  BodyClaim(const BodyClaim&) = delete;
  BodyClaim& operator=(const BodyClaim&) = delete;

  /// Throws Error if there is no room for a message of this size.
  void resize(std::size_t bytes) {
    const std::size_t total = *total_ += bytes - bytes_;
    bytes_ = bytes;
    if (bytes <= kSmallBytes || total <= kMaxTotalBytes) return;
    throw Error(ErrorCode::kUnavailable,
                "too many large requests are arriving at once; try again soon");
  }

 private:
  Total total_;
  std::size_t bytes_ = 0;
};

}  // namespace tactus::server::http
