#include "server/core/receipts.hpp"

#include <algorithm>
#include <utility>

namespace tactus::server {
namespace {

/// All of a small reply; of a large one, only how it ended.
pb::Reply keptOf(const pb::Reply& reply) {
  constexpr std::size_t kLargestKept = 1024;
  if (reply.ByteSizeLong() <= kLargestKept) return reply;
  pb::Reply kept;
  kept.set_id(reply.id());
  kept.set_revision(reply.revision());
  if (reply.has_refusal()) *kept.mutable_refusal() = reply.refusal();
  return kept;
}

}  // namespace

Respond Receipts::claim(Receipt receipt, Respond respond) {
  if (receipt.clientId == 0 || receipt.requestId == 0) return respond;
  Client& client = clientOf(receipt.clientId);

  if (const auto known = client.entries.find(receipt.requestId); known != client.entries.end()) {
    Entry& entry = *known->second;
    if (entry.reply) {
      respond(*entry.reply);
    } else {
      entry.waiting = std::move(respond);
    }
    return nullptr;
  }
  if (receipt.requestId <= client.newest) {
    pb::Reply reply;
    reply.set_id(receipt.requestId);
    reply.add_warnings("this request was handled before, and its reply is no longer kept");
    respond(reply);
    return nullptr;
  }

  client.newest = receipt.requestId;
  if (client.entries.empty()) makeRoomForReplies();
  const auto entry = std::make_shared<Entry>(Entry{std::nullopt, std::move(respond)});
  client.entries[receipt.requestId] = entry;
  if (client.entries.size() > kRepliesEach) client.entries.erase(client.entries.begin());
  return [entry](const pb::Reply& reply) {
    entry->reply = keptOf(reply);
    std::exchange(entry->waiting, nullptr)(reply);
  };
}

Receipts::Client& Receipts::clientOf(std::uint64_t id) {
  if (clients_.size() >= kMaxClients && !clients_.contains(id)) {
    clients_.erase(std::min_element(clients_.begin(), clients_.end(), [](auto& a, auto& b) {
      return a.second.lastSeen < b.second.lastSeen;
    }));
  }
  Client& client = clients_[id];
  client.lastSeen = ++claims_;
  return client;
}

void Receipts::makeRoomForReplies() {
  std::vector<Client*> holders;
  for (auto& [id, client] : clients_) {
    if (!client.entries.empty()) holders.push_back(&client);
  }
  if (holders.size() < kClientsWithReplies) return;
  std::ranges::min(holders, {}, &Client::lastSeen)->entries.clear();
}

}  // namespace tactus::server
