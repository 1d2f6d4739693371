#include "server/store/store.hpp"

#include <utility>

#include "server/runtime/log.hpp"

namespace tactus::server {
namespace {

constexpr std::chrono::milliseconds kRetryInterval{250};

/// At rest where the last stored change was heard, with its loop and its tempo.
Timeline stoppedAt(const Stored& stored, ServerTime now) {
  const Timeline& timeline = stored.replica.timeline;
  const Position position = timeline.positionAt(stored.effective);
  Span span = timeline.spans().back();
  span.start = now;
  span.beat = position.beat;
  span.travel = position.travel;
  span.playing = false;
  span.jump = true;
  span.rate = 1;
  return Timeline({span});
}

}  // namespace

Store::Store(const std::filesystem::path& folder, Scheduler& songThread, const Identity& identity,
             Metrics& metrics)
    : songThread_(songThread),
      metrics_(metrics),
      stamp_{HostClock(ClockKind::kMonotonic).id(), identity.clockId},
      folder_(folder),
      file_(folder_),
      retry_(songThread.makeAlarm([this] { startCommit(); })) {}

Store::~Store() {
  const bool failed = commit_.valid() ? commit_.get().has_value() : fault_.has_value();
  if (!failed && next_.waiting.empty()) return;
  if (const auto fault = save(*latest_, next_.receipts)) log::error(fault->what());
}

std::vector<Receipt> Store::restore(State& state) {
  auto stored = file_.takeStored();
  if (!stored) return {};
  const Nanoseconds lookAhead = state.transport.lookAhead();
  const TempoMap& map = stored->replica.song.tempo;
  state.revision = stored->replica.revision;
  state.song = stored->replica.song;
  state.transport = stored->stamp == stamp_
                        ? Transport(stored->replica.timeline, map, lookAhead, stored->pending)
                        : Transport(stoppedAt(*stored, songThread_.now()), map, lookAhead);
  return std::move(stored->receipts);
}

void Store::record(Published publication, Done done) {
  latest_ = std::move(publication);
  next_.waiting.push_back(std::move(done));
  if (latest_->receipt.clientId != 0) next_.receipts.push_back(latest_->receipt);
  startCommit();
}

void Store::startCommit() {
  if (commit_.valid()) return;
  Batch batch = std::exchange(next_, {});
  inFlight_ = std::move(batch.waiting);
  commit_ = std::async(std::launch::async,
                       [this, latest = latest_, receipts = std::move(batch.receipts)] {
                         std::optional<Error> fault = save(*latest, receipts);
                         songThread_.post([this] { committed(); });
                         return fault;
                       });
}

std::optional<Error> Store::save(const Publication& latest, const std::vector<Receipt>& receipts) {
  const ServerTime start = songThread_.now();
  try {
    file_.save(latest, stamp_, receipts);
  } catch (const std::exception& fault) {
    return Error(ErrorCode::kUnavailable, fault.what());
  }
  metrics_.commitTime.observe(songThread_.now() - start);
  return std::nullopt;
}

void Store::committed() {
  const std::optional<Error> fault = commit_.get();
  if (fault && !fault_) log::error(std::string(fault->what()) + "; edits are refused meanwhile");
  if (fault_ && !fault) log::info("the song is being saved again");
  fault_ = fault;

  std::vector<Done> answered = std::exchange(inFlight_, {});
  if (fault) {
    for (Done& done : std::exchange(next_, {}).waiting) answered.push_back(std::move(done));
    retry_->set(songThread_.now() + kRetryInterval);
  }
  for (const Done& done : answered) done(fault);
  if (!next_.waiting.empty()) startCommit();
}

}  // namespace tactus::server
