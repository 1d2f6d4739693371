#pragma once

#include <string>

#include <tactus/tactus.pb.h>

#include "proto/framing.hpp"

namespace tactus::server {

/// The last few updates, as one UDP packet: whichever copy gets through mends the losses before it.
class RecentUpdates {
 public:
  explicit RecentUpdates(std::uint64_t runId) { datagram_.mutable_copies()->set_run_id(runId); }

  /// The packet that ends with `update`. Empty if that alone is too large for one.
  std::string add(const pb::Update& update) {
    auto& updates = *datagram_.mutable_copies()->mutable_updates();
    if (update.ByteSizeLong() > proto::kMaxPacketBytes) {
      updates.Clear();
      return {};
    }
    *updates.Add() = update;
    if (updates.size() > kMost) updates.erase(updates.begin());
    for (; !updates.empty(); updates.erase(updates.begin())) {
      std::string packet = proto::datagram(datagram_);
      if (packet.size() <= proto::kMaxPacketBytes) return packet;
    }
    return {};
  }

 private:
  static constexpr int kMost = 8;

  pb::Datagram datagram_;
};

}  // namespace tactus::server
