#pragma once

#include <deque>
#include <map>
#include <memory>

#include "server/core/conductor.hpp"
#include "server/core/handlers.hpp"
#include "server/core/metrics.hpp"
#include "server/core/receipts.hpp"

namespace tactus::server {

/// The one way in for every front end: takes a request and gives its reply, on the song's thread.
///
/// A sender's requests run in order. While one waits for slow work, the rest of that sender's wait
/// behind it, and everyone else goes on.
class Dispatcher {
 public:
  static constexpr std::size_t kMaxCommands = 4096;
  /// Over all senders, waiting for slow work or for the disk.
  static constexpr std::size_t kMaxWaiting = 16384;
  /// The longest that one request may keep the song's thread from others.
  static constexpr std::chrono::seconds kMaxRunTime{2};

  Dispatcher(Scheduler& scheduler, Conductor& conductor, const Handlers& handlers, Metrics& metrics)
      : scheduler_(scheduler), conductor_(conductor), handlers_(handlers), metrics_(metrics) {}

  /// `respond` is called once, perhaps before this returns. It must not submit.
  void submit(const Sender& sender, pb::Request request, Respond respond);

  /// A counted refusal, for a front end that could not get as far as submit().
  pb::Reply refusal(std::uint64_t id, const Error& error);

  Receipts& receipts() { return receipts_; }

 private:
  struct Job {
    Sender sender;
    pb::Request request;
    Respond respond;
    Memo memo{};
  };

  /// False if the job waits for slow work, after which its sender's lane is resumed.
  bool attempt(Job& job);
  void execute(Job& job);
  void startWork(const Endpoint& lane, Awaiting awaiting);
  void resume(const Endpoint& lane);

  Scheduler& scheduler_;
  Conductor& conductor_;
  const Handlers& handlers_;
  Metrics& metrics_;
  Receipts receipts_;
  /// Only senders with a job in wait have a lane.
  std::map<Endpoint, std::deque<Job>> lanes_;
  std::size_t waiting_ = 0;
};

}  // namespace tactus::server
