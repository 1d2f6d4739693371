#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include <tactus/transport.hpp>

#include "proto/replica.hpp"

namespace tactus::server {

/// The request that made a revision, if its client gave an id.
struct Receipt {
  std::uint64_t clientId = 0;
  std::uint64_t requestId = 0;
};

/// One revision, as all who follow the song are told of it. Any thread may read it.
struct Publication {
  proto::Replica replica;
  std::vector<PendingChange> pending;
  /// When it is first heard.
  ServerTime effective;
  /// From the revision before. Null in the one that the daemon starts with.
  std::shared_ptr<const pb::Update> update;
  Receipt receipt;
  /// A datagram of the latest updates, this one last. Empty if this one is too large.
  std::string copies;
};

using Published = std::shared_ptr<const Publication>;

}  // namespace tactus::server
