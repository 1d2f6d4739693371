#include "server/stream/stream_hub.hpp"

#include "proto/timeline_codec.hpp"
#include "server/stream/stream_session.hpp"

namespace tactus::server {
namespace {

using std::chrono_literals::operator""ms;

/// The gaps before each round of UDP copies. All fall within the look-ahead.
constexpr std::array<Nanoseconds, 3> kCopyGaps{10ms, 20ms, 25ms};
/// Up to this many get the first round even if TCP has been acknowledged, as a proxy would do for
/// them. In a crowd that would double the cost of a change.
constexpr std::size_t kFewSessions = 64;
constexpr Nanoseconds kSweepInterval = 1000ms;

}  // namespace

StreamHub::StreamHub(const Services& services)
    : services_(services),
      copyAlarm_(services.songThread.makeAlarm([this] { sendCopies(); })),
      horizonAlarm_(services.songThread.makeAlarm([this] { sendHorizons(); })),
      sweepAlarm_(services.songThread.makeAlarm([this] { sweep(); })) {
  services.conductor.onPublish([this](const Published& published) { publish(*published); });
}

void StreamHub::checkRoom(const Address& host) const {
  if (sessions_.size() >= kMaxConnections) {
    throw Error(ErrorCode::kRange, "the limit is " + std::to_string(kMaxConnections) +
                                       " connections; close some first");
  }
  if (services_.access.rightOf(host) != Right::kNone) return;
  const auto stranger = [](const StreamSession* each) { return each->right() == Right::kNone; };
  if (std::ranges::count_if(sessions_, stranger) >= static_cast<std::ptrdiff_t>(kMaxStrangers)) {
    throw Access::refusal(Right::kFollow, host);
  }
}

bool StreamHub::mayExplain(const Address& host) {
  return services_.access.rightOf(host) != Right::kNone ||
         limiter_.allows(host, services_.songThread.now());
}

void StreamHub::add(StreamSession& session) {
  if (sessions_.empty()) sweepAlarm_->set(services_.songThread.now() + kSweepInterval);
  sessions_.insert(&session);
  services_.metrics.connections = sessions_.size();
}

void StreamHub::remove(StreamSession& session) {
  sessions_.erase(&session);
  services_.metrics.connections = sessions_.size();
}

Outgoing& StreamHub::snapshot() {
  if (!snapshot_) {
    *snapshot_.emplace().message.mutable_snapshot() =
        services_.conductor.published()->replica.snapshot();
  }
  return *snapshot_;
}

void StreamHub::sendHorizons() {
  const auto wants = [](const StreamSession* each) { return each->wantsHorizons(); };
  if (std::ranges::none_of(sessions_, wants)) return;
  const proto::Replica& replica = services_.conductor.published()->replica;
  const ServerTime now = services_.songThread.now();
  const Horizon horizon = horizonAt(replica.timeline, now);
  Outgoing outgoing;
  *outgoing.message.mutable_horizon() = proto::encode(horizon, replica.revision);
  for (StreamSession* session : sessions_) session->offerHorizon(outgoing);
  horizonAlarm_->set(nextHorizonTime(horizon, now));
}

void StreamHub::publish(const Publication& published) {
  snapshot_.reset();
  if (services_.followers.sessions() > 0) {
    Outgoing outgoing;
    *outgoing.message.mutable_update() = *published.update;
    for (StreamSession* session : sessions_) session->offerUpdate(outgoing);

    // A stream of changes must not keep putting the first round off.
    const ServerTime due = services_.songThread.now() + kCopyGaps.front();
    copiesDue_ = std::min(due, copiesDue_.value_or(due));
    copyRound_ = 0;
    copyAlarm_->set(*copiesDue_);
  }
  sendHorizons();
}

void StreamHub::sendCopies() {
  copiesDue_.reset();
  const std::string& copies = services_.conductor.published()->copies;
  if (copies.empty()) return;
  const bool toAll = copyRound_ == 0 && sessions_.size() <= kFewSessions;
  for (StreamSession* session : sessions_) {
    if (!toAll && session->caughtUp()) continue;
    if (const auto route = services_.followers.routeOf(session->id())) route->send(copies);
  }
  if (++copyRound_ < std::ssize(kCopyGaps)) {
    copyAlarm_->set(services_.songThread.now() + kCopyGaps[copyRound_]);
  }
}

void StreamHub::sweep() {
  const ServerTime now = services_.songThread.now();
  for (StreamSession* session : sessions_) session->closeIfStalled(now);
  if (!sessions_.empty()) sweepAlarm_->set(now + kSweepInterval);
}

}  // namespace tactus::server
