#pragma once

#include <condition_variable>
#include <deque>
#include <map>
#include <mutex>
#include <thread>

#include <tactus/client.hpp>
#include <tactus/ticks.hpp>

#include "clients/cpp/session.hpp"

namespace tactus {

/// Runs a Client's callbacks on a thread of their own, so that none can hold up the network.
/// Every method is thread-safe.
class Dispatcher {
 public:
  using Id = Client::CallbackId;
  using OnCue = std::function<void(const Client::Cue&)>;
  using OnChange = std::function<void(const Client::Change&)>;
  using OnNotice = std::function<void(const std::string&, bool)>;

  Dispatcher();
  ~Dispatcher() { stop(); }
  /// Waits for a callback that is running. No other starts.
  void stop();

  Id addCue(const TickCursor& cursor, bool repeats, Nanoseconds lead, OnCue callback);
  Id addChangeListener(OnChange callback);
  Id addNoticeListener(OnNotice callback);
  void cancel(Id id);

  void setView(const SessionView& view);
  /// After a snapshot, travel may count from elsewhere.
  void restartCues();
  bool wantsChanges() const;
  void announce(const Client::Change& change);
  void announce(const std::string& notice, bool isWarning);

  /// Waits until the view has a state or `giveUp` holds. It is asked again at each new view.
  bool awaitState(Nanoseconds timeout, const std::function<bool()>& giveUp) const;

 private:
  struct Cue {
    TickCursor cursor;
    bool repeats;
    Nanoseconds lead;
    std::shared_ptr<const OnCue> callback;
    LocalTime from;  ///< Beats before this are done with.
    bool started = false;
  };
  struct Call {
    Id id;
    std::function<void()> run;
  };

  void run();
  LocalTime queueNextCue(LocalTime now);
  std::optional<Tick> peek(Cue& cue, LocalTime now) const;

  mutable std::mutex mutex_;
  mutable std::condition_variable changed_;
  SessionView view_;
  Id lastId_ = 0;
  std::map<Id, Cue> cues_;
  std::map<Id, std::shared_ptr<const OnChange>> changeListeners_;
  std::map<Id, std::shared_ptr<const OnNotice>> noticeListeners_;
  std::optional<std::pair<std::string, bool>> lastNotice_;
  std::deque<Call> calls_;
  std::optional<Id> running_;
  bool stopping_ = false;
  std::thread::id threadId_;
  std::thread thread_;
};

}  // namespace tactus
