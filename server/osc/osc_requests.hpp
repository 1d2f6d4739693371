#pragma once

#include <deque>
#include <map>

#include "server/core/services.hpp"
#include "server/osc/inbox.hpp"

namespace tactus::server {

/// Turns OSC packets into requests and their replies into packets, on the song's thread.
class OscRequests {
 public:
  static constexpr std::chrono::hours kFurthestTimetag{1};
  static constexpr std::size_t kMaxTimedMessages = 16384;
  static constexpr std::size_t kMaxWaitingPages = 32768;

  explicit OscRequests(const Services& services);

  /// From any thread. False if too much is waiting.
  bool put(Inbox::Letter letter);

 private:
  struct Parsed {
    Sender sender;
    pb::Request request;
    std::vector<const proto::CommandSpec*> specs;
  };
  struct Pages {
    Route route;
    std::deque<std::string> packets;
  };

  void takeNext();
  void receive(const Inbox::Letter& letter);
  void holdUntil(ServerTime time, Parsed parsed);
  void submitDue();
  void submit(Parsed parsed);
  void answer(const Route& sender, const Route& earlier,
              const std::vector<const proto::CommandSpec*>& specs, const pb::Reply& reply);
  void refuse(const Route& sender, std::string_view address, const Error& error);
  void sendPages();

  const Services& services_;
  Inbox inbox_;
  std::atomic<bool> taking_ = false;
  std::multimap<ServerTime, Parsed> timed_;
  std::size_t timedMessages_ = 0;
  std::unique_ptr<Alarm> timedAlarm_;
  std::deque<Pages> pages_;
  std::size_t waitingPages_ = 0;
  std::unique_ptr<Alarm> pageAlarm_;
};

}  // namespace tactus::server
