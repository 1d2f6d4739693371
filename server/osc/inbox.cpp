#include "server/osc/inbox.hpp"

namespace tactus::server {

bool Inbox::put(Letter letter) {
  const std::size_t cost = letter.bytes + kOverhead;
  const std::scoped_lock lock(mutex_);
  if (bytes_ + cost > kBytesInAll) return false;
  const auto [entry, added] = queues_.try_emplace(letter.sender.endpoint);
  Queue& queue = entry->second;
  if (added) turns_.push_back(entry->first);
  if (queue.bytes + cost > kBytesEach) return false;
  queue.bytes += cost;
  bytes_ += cost;
  queue.letters.push_back(std::move(letter));
  return true;
}

std::optional<Inbox::Letter> Inbox::take() {
  const std::scoped_lock lock(mutex_);
  if (turns_.empty()) return std::nullopt;
  const auto entry = queues_.find(turns_.front());
  turns_.pop_front();
  Queue& queue = entry->second;
  Letter letter = std::move(queue.letters.front());
  queue.letters.pop_front();
  queue.bytes -= letter.bytes + kOverhead;
  bytes_ -= letter.bytes + kOverhead;
  if (queue.letters.empty()) {
    queues_.erase(entry);
  } else {
    turns_.push_back(entry->first);
  }
  return letter;
}

}  // namespace tactus::server
