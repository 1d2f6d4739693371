#include "server/core/conductor.hpp"

#include <utility>

#include "proto/timeline_codec.hpp"

namespace tactus::server {
namespace {

Publication publicationOf(const State& state, ServerTime effective) {
  return {{state.revision, state.song, state.transport.timeline()},
          state.transport.pending(),
          effective,
          nullptr,
          {},
          {}};
}

void addSplice(pb::Update& update, const Timeline& before, const State& after) {
  const Timeline& timeline = after.transport.timeline();
  update.set_keep_from_ns(proto::encode(timeline.spans().front().start));
  const auto splice = before.spliceTo(timeline);
  if (!splice) return;
  update.set_splice_ns(proto::encode(splice->from));
  *update.mutable_spans() =
      proto::encode(timeline, after.song.tempo, timeline.spans().size() - splice->spans.size());
}

}  // namespace

Conductor::Conductor(Scheduler& scheduler, State initial, std::uint64_t runId, Journal* journal)
    : scheduler_(scheduler),
      journal_(journal),
      recent_(runId),
      state_(std::move(initial)),
      published_(std::make_shared<const Publication>(publicationOf(state_, scheduler.now()))),
      liveAlarm_(scheduler.makeAlarm([this] { releaseLiveReplies(); })),
      leadAlarm_(scheduler.makeAlarm([this] { extendLeadPlan(); })) {
  if (!state_.song.lead.empty()) leadAlarm_->set(scheduler.now());
}

void Conductor::onPublish(std::function<void(const Published&)> listener) {
  listeners_.push_back(std::move(listener));
}

void Conductor::onAudience(std::function<void(const Audience&)> listener) {
  audienceListeners_.push_back(std::move(listener));
}

void Conductor::commit(Transaction& transaction, Receipt receipt, Settled settled) {
  transaction.finish();
  if (journal_ != nullptr && transaction.edited()) {
    if (const auto fault = journal_->fault()) throw Error(*fault);
  }
  pb::Update update;
  *update.mutable_changes() = transaction.takeChanges();
  State before = std::exchange(state_, transaction.takeState());
  addSplice(update, before.transport.timeline(), state_);

  for (const auto& effect : transaction.effects()) effect();
  if (!state_.audience.identical(before.audience)) {
    for (const auto& listener : audienceListeners_) listener(state_.audience);
  }
  const bool changed = !update.changes().empty() || update.has_splice_ns();
  if (changed) publish(std::move(update), receipt, transaction.now());
  if (!changed || journal_ == nullptr) return settled(state_.revision, std::nullopt);

  Unsaved& unsaved = unsaved_.emplace_back(
      Unsaved{state_.revision, transaction.now() + kLivePatience, {}, std::move(settled)});
  if (transaction.edited()) unsaved.edit = {before.song, state_.song, std::move(before.history)};
  journal_->record(published_, [this, revision = state_.revision](const auto& fault) {
    saved(revision, fault);
  });
  releaseLiveReplies();
}

void Conductor::perform(const std::function<void(Transaction&)>& change) {
  const Sender daemon{Endpoint(), Right::kEdit};
  for (Memo memo;;) {
    try {
      Transaction transaction(state_, daemon, scheduler_.now(), memo);
      transaction.run(nullptr, [&] { change(transaction); });
      return commit(transaction, {}, [](auto&&...) {});
    } catch (const Awaiting& awaiting) {
      memo[awaiting.key] = awaiting.work();
    }
  }
}

void Conductor::publish(pb::Update update, Receipt receipt, ServerTime now) {
  const ServerTime effective = now + state_.transport.lookAhead();
  update.set_revision(++state_.revision);
  update.set_effective_ns(proto::encode(effective));
  Publication publication = publicationOf(state_, effective);
  publication.copies = recent_.add(update);
  publication.update = std::make_shared<const pb::Update>(std::move(update));
  publication.receipt = receipt;
  published_ = std::make_shared<const Publication>(std::move(publication));
  for (const auto& listener : listeners_) listener(published_);

  const auto planEnds = state_.leadPlanEnds;
  if (const auto time =
          planEnds ? state_.transport.timeline().timeAtTravel(*planEnds) : std::nullopt) {
    leadAlarm_->set(std::max(*time, effective));
  } else {
    leadAlarm_->cancel();
  }
}

void Conductor::saved(std::uint64_t revision, const std::optional<Error>& fault) {
  if (unsaved_.empty() || unsaved_.front().revision != revision) return;
  if (fault) return takeBackUnsaved(*fault);
  const Settled settled = std::move(unsaved_.front().settled);
  unsaved_.pop_front();
  if (settled) settled(revision, std::nullopt);
}

void Conductor::takeBackUnsaved(const Error& fault) {
  const std::deque<Unsaved> lost = std::exchange(unsaved_, {});
  Song song = state_.song;
  for (auto each = lost.rbegin(); each != lost.rend(); ++each) {
    if (!each->edit) continue;
    song = replay(song, proto::diff(each->edit->after, each->edit->before));
    state_.history = each->edit->history;
  }
  perform([&](Transaction& transaction) { transaction.song() = song; });
  for (const Unsaved& each : lost) {
    if (each.settled) each.settled(each.revision, each.edit ? std::optional(fault) : std::nullopt);
  }
}

void Conductor::releaseLiveReplies() {
  for (Unsaved& each : unsaved_) {
    if (each.edit || !each.settled) continue;
    if (each.deadline > scheduler_.now()) return liveAlarm_->set(each.deadline);
    std::exchange(each.settled, nullptr)(each.revision, std::nullopt);
  }
}

void Conductor::extendLeadPlan() {
  // Any move of the transport plans the lead anew.
  perform([](Transaction& transaction) { transaction.transport(); });
}

}  // namespace tactus::server
