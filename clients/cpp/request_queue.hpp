#pragma once

#include <cstdint>
#include <functional>
#include <future>
#include <map>
#include <string>

#include <tactus/error.hpp>
#include <tactus/tactus.pb.h>
#include <tactus/units.hpp>

namespace tactus {

/// Requests that await their replies. Each keeps its id for life, so that the daemon can tell a
/// retry from a new request. Every one is answered: by the daemon, or here with a refusal.
class RequestQueue {
 public:
  RequestQueue() = default;
  RequestQueue(const RequestQueue&) = delete;
  RequestQueue& operator=(const RequestQueue&) = delete;
  ~RequestQueue();

  void add(pb::Request request, LocalTime deadline, std::promise<pb::Reply> promise);
  void answer(const pb::Reply& reply);

  /// Sends, in order, what has not yet gone down this connection to the daemon's run `run`.
  void flush(std::uint64_t run, const std::function<void(const std::string& frame)>& send);
  void onDisconnected() { flushedId_ = 0; }

  /// Gives up on what is overdue, with `cause` as the reason. Returns the next deadline.
  LocalTime expire(LocalTime now, const std::string& cause);
  void refuseAll(const Error& error);

 private:
  struct Pending {
    std::string frame;
    LocalTime deadline;
    std::promise<pb::Reply> promise;
    std::uint64_t sentToRun = 0;
  };
  using Entries = std::map<std::uint64_t, Pending>;

  Entries::iterator refuse(Entries::iterator entry, const Error& error);

  Entries pending_;
  std::uint64_t lastId_ = 0;
  std::uint64_t flushedId_ = 0;
};

}  // namespace tactus
