#include "clients/cpp/dispatcher.hpp"

#include <algorithm>

namespace tactus {
namespace {

using namespace std::chrono_literals;

/// After a suspend or a stall, repeating cues later than this are skipped, not fired in a rush.
constexpr Nanoseconds kStaleCue = 1s;
/// Keeps a cue from coming twice when its time is worked out afresh.
constexpr Nanoseconds kCueMargin = 100us;
constexpr Nanoseconds kLongestSleep = 1h;

}  // namespace

Dispatcher::Dispatcher() : thread_([this] { run(); }) {}

void Dispatcher::stop() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
    changed_.notify_all();
  }
  if (thread_.joinable()) thread_.join();
}

Dispatcher::Id Dispatcher::addCue(const TickCursor& cursor, bool repeats, Nanoseconds lead,
                                  OnCue callback) {
  const std::lock_guard lock(mutex_);
  cues_.emplace(++lastId_, Cue{cursor, repeats, lead, std::make_shared<OnCue>(std::move(callback)),
                               Client::now()});
  changed_.notify_all();
  return lastId_;
}

Dispatcher::Id Dispatcher::addChangeListener(OnChange callback) {
  const std::lock_guard lock(mutex_);
  changeListeners_.emplace(++lastId_, std::make_shared<OnChange>(std::move(callback)));
  return lastId_;
}

Dispatcher::Id Dispatcher::addNoticeListener(OnNotice callback) {
  const std::lock_guard lock(mutex_);
  const auto listener = std::make_shared<OnNotice>(std::move(callback));
  noticeListeners_.emplace(++lastId_, listener);
  if (lastNotice_) {
    calls_.push_back(
        {lastId_, [listener, notice = *lastNotice_] { std::apply(*listener, notice); }});
    changed_.notify_all();
  }
  return lastId_;
}

void Dispatcher::cancel(Id id) {
  // What the callback owns is destroyed after the lock is let go, since it may call back here.
  decltype(cues_)::node_type cue;
  decltype(changeListeners_)::node_type changeListener;
  decltype(noticeListeners_)::node_type noticeListener;
  std::unique_lock lock(mutex_);
  cue = cues_.extract(id);
  changeListener = changeListeners_.extract(id);
  noticeListener = noticeListeners_.extract(id);
  std::erase_if(calls_, [id](const Call& call) { return call.id == id; });
  if (std::this_thread::get_id() != threadId_) changed_.wait(lock, [&] { return running_ != id; });
}

void Dispatcher::setView(const SessionView& view) {
  const std::lock_guard lock(mutex_);
  view_ = view;
  changed_.notify_all();
}

void Dispatcher::restartCues() {
  const std::lock_guard lock(mutex_);
  for (auto& [id, cue] : cues_) {
    cue.from = std::max(cue.from, Client::now());
    cue.started = false;
  }
}

bool Dispatcher::wantsChanges() const {
  const std::lock_guard lock(mutex_);
  return !changeListeners_.empty();
}

void Dispatcher::announce(const Client::Change& change) {
  const std::lock_guard lock(mutex_);
  for (const auto& [id, listener] : changeListeners_) {
    calls_.push_back({id, [callback = listener, change] { (*callback)(change); }});
  }
  changed_.notify_all();
}

void Dispatcher::announce(const std::string& notice, bool isWarning) {
  const std::lock_guard lock(mutex_);
  lastNotice_ = {notice, isWarning};
  for (const auto& [id, listener] : noticeListeners_) {
    calls_.push_back(
        {id, [callback = listener, notice, isWarning] { (*callback)(notice, isWarning); }});
  }
  changed_.notify_all();
}

bool Dispatcher::awaitState(Nanoseconds timeout, const std::function<bool()>& giveUp) const {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, fromSeconds(toSeconds(timeout)), [&] { return view_.state || giveUp(); });
  return view_.state != nullptr;
}

void Dispatcher::run() {
  std::unique_lock lock(mutex_);
  threadId_ = std::this_thread::get_id();
  while (!stopping_) {
    const LocalTime now = Client::now();
    const LocalTime due = queueNextCue(now);
    if (calls_.empty()) {
      changed_.wait_for(lock, due - now);
      continue;
    }
    Call call = std::move(calls_.front());
    calls_.pop_front();
    running_ = call.id;
    lock.unlock();
    std::exchange(call.run, {})();
    lock.lock();
    running_.reset();
    changed_.notify_all();
  }
}

/// Queues the earliest cue if it is due. Returns when it is.
LocalTime Dispatcher::queueNextCue(LocalTime now) {
  LocalTime due = now + kLongestSleep;
  std::optional<std::pair<Id, Tick>> earliest;
  for (auto& [id, cue] : cues_) {
    const std::optional<Tick> tick = peek(cue, now);
    if (!tick || view_.mapping.toLocal(tick->time) - cue.lead >= due) continue;
    due = view_.mapping.toLocal(tick->time) - cue.lead;
    earliest = {id, *tick};
  }
  if (!earliest || due > now) return due;

  const auto& [id, tick] = *earliest;
  Cue& cue = cues_.at(id);
  const Client::Cue told{tick.beat, view_.mapping.toLocal(tick.time), tick.bpm};
  calls_.push_back({id, [callback = cue.callback, told] { (*callback)(told); }});
  cue.cursor.next(view_.state->timeline, tick.time);
  cue.from = told.time + kCueMargin;
  if (!cue.repeats) cues_.erase(id);
  return due;
}

std::optional<Tick> Dispatcher::peek(Cue& cue, LocalTime now) const {
  if (!view_.state) return std::nullopt;
  if (!std::exchange(cue.started, true)) cue.cursor.restart(view_.mapping.toServer(cue.from));
  const std::optional<Tick> tick = cue.cursor.peek(view_.state->timeline);
  if (!tick || !cue.repeats || now - view_.mapping.toLocal(tick->time) < kStaleCue) return tick;
  cue.cursor.restart(view_.mapping.toServer(now));
  return cue.cursor.peek(view_.state->timeline);
}

}  // namespace tactus
