#pragma once

#include <deque>
#include <functional>
#include <vector>

#include "server/core/journal.hpp"
#include "server/core/recent_updates.hpp"
#include "server/core/transaction.hpp"
#include "server/runtime/scheduler.hpp"

namespace tactus::server {

/// Owns the state, on the song's thread: commits transactions, tells the listeners, and has the
/// journal save. A change is heard on time whatever the disk does; only its reply waits.
class Conductor {
 public:
  /// A live change is acknowledged after this long even if it has not been saved.
  static constexpr std::chrono::milliseconds kLivePatience{50};

  /// Told the revision, or why the change was taken back.
  using Settled = std::function<void(std::uint64_t revision, const std::optional<Error>& fault)>;

  /// Without a `journal`, nothing is saved.
  Conductor(Scheduler& scheduler, State initial, std::uint64_t runId, Journal* journal = nullptr);

  const State& state() const { return state_; }
  const Published& published() const { return published_; }

  void onPublish(std::function<void(const Published&)> listener);
  void onAudience(std::function<void(const Audience&)> listener);

  /// Finishes `transaction` and makes it the state. Throws Error or Awaiting instead, with nothing
  /// changed. Calls `settled` once what it changed, if anything, is saved or taken back.
  void commit(Transaction& transaction, Receipt receipt, Settled settled);

  /// Makes a live change of the daemon's own, doing any slow work on the spot. Throws Error.
  void perform(const std::function<void(Transaction&)>& change);

 private:
  /// A revision that the journal has not answered for.
  struct Unsaved {
    struct Edit {
      Song before;
      Song after;
      History history;  ///< As it was before.
    };
    std::uint64_t revision;
    ServerTime deadline;
    std::optional<Edit> edit;
    Settled settled;
  };

  void publish(pb::Update update, Receipt receipt, ServerTime now);
  void saved(std::uint64_t revision, const std::optional<Error>& fault);
  void takeBackUnsaved(const Error& fault);
  void releaseLiveReplies();
  void extendLeadPlan();

  Scheduler& scheduler_;
  Journal* journal_;
  RecentUpdates recent_;
  State state_;
  Published published_;
  std::vector<std::function<void(const Published&)>> listeners_;
  std::vector<std::function<void(const Audience&)>> audienceListeners_;
  std::deque<Unsaved> unsaved_;
  std::unique_ptr<Alarm> liveAlarm_;
  std::unique_ptr<Alarm> leadAlarm_;
};

}  // namespace tactus::server
