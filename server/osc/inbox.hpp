#pragma once

#include <deque>
#include <map>
#include <mutex>
#include <optional>

#include "proto/osc.hpp"
#include "server/core/sender.hpp"

namespace tactus::server {

/// OSC requests on their way from the timing thread to the song's. Senders take turns, so that one
/// who floods fills only its own queue. Thread-safe.
class Inbox {
 public:
  struct Letter {
    Sender sender;
    osc::Packet packet;
    std::size_t bytes = 0;
  };

  /// False if there is no room.
  bool put(Letter letter);
  std::optional<Letter> take();

 private:
  static constexpr std::size_t kBytesEach = std::size_t{2} << 20;
  static constexpr std::size_t kBytesInAll = std::size_t{16} << 20;
  /// What holding even the shortest letter costs.
  static constexpr std::size_t kOverhead = 256;

  struct Queue {
    std::deque<Letter> letters;
    std::size_t bytes = 0;
  };

  std::mutex mutex_;
  std::map<Endpoint, Queue> queues_;
  std::deque<Endpoint> turns_;
  std::size_t bytes_ = 0;
};

}  // namespace tactus::server
