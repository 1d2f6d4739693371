#pragma once

// OSC packets, through liblo.

#include <chrono>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <tactus/error.hpp>

#include "proto/atom.hpp"

namespace tactus::osc {

inline constexpr int kMaxBundleDepth = 8;

using WallTime = std::chrono::system_clock::time_point;

struct Message {
  std::string address;
  proto::Atoms arguments;
};

/// One message, or all those in a bundle.
struct Packet {
  std::vector<Message> messages;
  /// The latest timetag in it, since it is applied whole. Empty for "at once".
  std::optional<WallTime> time;
};

/// A packet that cannot be read.
class Malformed : public Error {
 public:
  Malformed(std::string address, ErrorCode code, const std::string& text)
      : Error(code, text), address_(std::move(address)) {}
  /// Of the message at fault, as far as it can be made out.
  const std::string& address() const { return address_; }

 private:
  std::string address_;
};

/// Throws Malformed if any part is, or has a type that no command takes.
Packet decode(std::string_view bytes);

/// Pd and Max can read only 32-bit types.
enum class Precision { kFloat, kDouble };

/// Cuts long strings short, if it must, to keep the packet within 1,200 bytes.
std::string encode(Message message, Precision precision = Precision::kFloat,
                   std::optional<WallTime> bundledAt = std::nullopt);

/// What `atoms` add to a message's length, at most.
std::size_t encodedSize(const proto::Atoms& atoms, Precision precision);

}  // namespace tactus::osc
