#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include <tactus/tactus.pb.h>

#include "server/core/publication.hpp"

namespace tactus::server {

using Respond = std::function<void(const pb::Reply&)>;

/// Remembers each client's last replies, so that a request retried after a reconnect is answered
/// again but not applied again.
class Receipts {
 public:
  static constexpr std::size_t kMaxClients = 4096;
  /// Of the others only the last request's id is kept, which still stops it being applied again.
  static constexpr std::size_t kClientsWithReplies = 256;
  static constexpr std::size_t kRepliesEach = 64;

  /// For a new request, returns what to answer it through. For a retry returns nothing, and
  /// `respond` gets the first try's reply as soon as there is one.
  Respond claim(Receipt receipt, Respond respond);

  /// This request, and all before it from its client, were handled before the daemon started.
  void restore(Receipt receipt) { clientOf(receipt.clientId).newest = receipt.requestId; }

 private:
  struct Entry {
    std::optional<pb::Reply> reply;
    Respond waiting;  ///< The latest try: the connections of earlier ones are gone.
  };
  struct Client {
    std::uint64_t newest = 0;
    std::uint64_t lastSeen = 0;
    std::map<std::uint64_t, std::shared_ptr<Entry>> entries;
  };

  Client& clientOf(std::uint64_t id);
  void makeRoomForReplies();

  std::map<std::uint64_t, Client> clients_;
  std::uint64_t claims_ = 0;
};

}  // namespace tactus::server
