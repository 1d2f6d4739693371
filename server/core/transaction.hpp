#pragma once

#include <any>
#include <functional>
#include <map>
#include <string>

#include <tactus/tactus.pb.h>

#include "server/core/sender.hpp"
#include "server/core/state.hpp"

namespace tactus::server {

/// What a request's slow work has given so far, by key: a result or an Error.
using Memo = std::map<std::string, std::any>;

/// Thrown by Transaction::await to ask for slow work.
struct Awaiting {
  std::string key;
  std::function<std::any()> work;
};

/// One request at work on a copy of the state. Handlers edit song() and transport(); the limits,
/// the events, the undo step, stiffness and the leading deck are then seen to here.
class Transaction {
 public:
  Transaction(const State& state, const Sender& sender, ServerTime now, const Memo& memo);

  // For handlers.

  ServerTime now() const { return now_; }
  const Sender& sender() const { return sender_; }
  const State& state() const { return state_; }
  Song& song() { return state_.song; }
  Audience& audience() { return state_.audience; }
  /// Only to change it: this makes a transport event. Read it through state().
  Transport& transport();

  pb::Result& result() { return *reply_.mutable_results()->rbegin(); }
  void warn(const std::string& text) { reply_.add_warnings(text); }
  /// For an effect outside the state: `task` runs only if the whole request is accepted.
  void onCommit(std::function<void()> task) { effects_.push_back(std::move(task)); }
  void nameDrag(const std::string& id);
  void undo();
  void redo();

  /// `beat`, or the beat of one of the sorted `items` if `beat` came as a float32 of that.
  template <typename Items>
  Beats snap(double beat, const Items& items) const;

  /// What `work` returns. The first time, this throws Awaiting: the work is done on another thread,
  /// and the request is then run again from its start. So `work` must own all that it reads, and
  /// `key` must tell apart any inputs that differ.
  template <typename Work>
  auto await(const std::string& key, Work work) -> const decltype(work())&;

  // For whoever runs the request.

  /// Runs one handler. `command` is null for a change of the daemon's own.
  void run(const pb::Command* command, const std::function<void()>& handler);
  /// Sees to all that follows from the commands so far.
  void finish();

  /// Whether it made, undid or redid an edit, as opposed to only live changes.
  bool edited() const { return edited_; }
  State takeState() { return std::move(state_); }
  proto::Changes takeChanges() { return std::move(changes_); }
  const std::vector<std::function<void()>>& effects() const { return effects_; }
  pb::Reply takeReply() { return std::move(reply_); }

 private:
  void collectChanges();
  void settle();
  void reshapeClips();
  void steerByLead();
  void closeUndoStep();

  State state_;
  const Sender& sender_;
  ServerTime now_;
  const Memo& memo_;

  Song collected_;  ///< As of the last change event.
  Song settled_;    ///< As of the last settle().
  std::optional<Song> stepStart_;
  Drag drag_;
  bool float32_ = false;
  bool movedTransport_ = false;
  bool edited_ = false;
  proto::Changes changes_;
  pb::Reply reply_;
  std::vector<std::function<void()>> effects_;
};

template <typename Items>
Beats Transaction::snap(double beat, const Items& items) const {
  if (!float32_) return Beats(beat);
  const auto next = std::partition_point(items.begin(), items.end(),
                                         [&](const auto& item) { return item.beat.value < beat; });
  const auto roundsToIt = [&](const auto& item) {
    return static_cast<float>(item.beat.value) == static_cast<float>(beat);
  };
  if (next != items.end() && roundsToIt(*next)) return next->beat;
  return next != items.begin() && roundsToIt(next[-1]) ? next[-1].beat : Beats(beat);
}

template <typename Work>
auto Transaction::await(const std::string& key, Work work) -> const decltype(work())& {
  const auto done = memo_.find(key);
  if (done == memo_.end()) throw Awaiting{key, std::move(work)};
  if (const auto* error = std::any_cast<Error>(&done->second)) throw Error(*error);
  return std::any_cast<const decltype(work())&>(done->second);
}

}  // namespace tactus::server
