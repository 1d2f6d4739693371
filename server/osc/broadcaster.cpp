#include "server/osc/broadcaster.hpp"

namespace tactus::server {
namespace {

using std::chrono_literals::operator""ms;

/// After a change the horizon goes out three times, so that a loss is mended within the look-ahead.
constexpr int kHorizonRepeats = 2;
constexpr Nanoseconds kRepeatGap = 20ms;
/// Under a flood of changes, horizons still come no closer than this.
constexpr Nanoseconds kLeastHorizonGap = 5ms;
/// After a longer stall, as when the process was suspended, missed ticks are not worth sending.
constexpr Nanoseconds kStaleTick = 2000ms;

}  // namespace

Broadcaster::Broadcaster(Scheduler& timingThread, const Services& services)
    : thread_(timingThread),
      services_(services),
      clock_(services.identity),
      published_(services.conductor.published()),
      tickAlarm_(timingThread.makeAlarm([this] { sendDueTicks(); })),
      horizonAlarm_(timingThread.makeAlarm([this] { sendHorizons(); })) {
  update(services.conductor.state().audience);
}

void Broadcaster::update(Published published) {
  published_ = std::move(published);
  sendDueTicks();
  horizonRepeats_ = kHorizonRepeats;
  horizonAlarm_->set(lastHorizon_ + kLeastHorizonGap);
  sendEvents(*published_->update);
}

void Broadcaster::update(const Audience& audience) {
  const Audience before = std::exchange(audience_, audience);
  const ServerTime now = thread_.now();
  forEachEdit(before.subscriptions(), audience.subscriptions(),
              [&](const Endpoint& peer, const Subscription* was, const Subscription* is) {
                updateTicks(peer, was, is);
                if (is == nullptr || !is->feed.horizons) return;
                is->route.send(horizonPacket(horizonAt(published_->replica.timeline, now), now));
              });
  if (before.subscriptions().empty()) horizonAlarm_->set(now + kRepeatGap);
  forEachEdit(before.cues(), audience.cues(), [&](std::uint64_t id, const Cue*, const Cue* cue) {
    cues_.erase(id);
    if (cue == nullptr) return;
    cues_.emplace(id, Schedule{TickCursor::atBeat(cue->beat, cue->since), cue->route,
                               audience.feedOf(cue->route.peer), cue->message});
  });
  services_.metrics.subscriptions = audience.subscriptions().size();
  sendDueTicks();
}

void Broadcaster::updateTicks(const Endpoint& peer, const Subscription* was,
                              const Subscription* is) {
  const auto old = ticks_.extract(peer);
  if (is == nullptr || !is->feed.ticks) return;
  const bool sameGrid = old && was->feed.interval == is->feed.interval;
  const TickCursor cursor =
      sameGrid ? old.mapped().cursor : TickCursor(is->feed.interval, is->since);
  ticks_.emplace(peer, Schedule{cursor, is->route, is->feed});
}

void Broadcaster::sendEvents(const pb::Update& update) const {
  // A whole new song can hold thousands of changes, and the next tick must not wait for them all.
  constexpr int kMostEvents = 256;
  if (audience_.subscriptions().empty()) return;
  const bool tooMany = update.changes_size() > kMostEvents;
  std::vector<osc::Message> events;
  if (tooMany) {
    events.push_back(
        {"/tactus/event/song", {static_cast<std::int64_t>(update.revision()), "change"}});
  } else {
    for (const auto& change : update.changes())
      events.push_back(eventMessage(change, update.revision()));
  }
  for (const osc::Message& event : events) {
    std::map<osc::Precision, std::string> packets;
    for (const auto& [peer, subscription] : audience_.subscriptions()) {
      if (!subscription.feed.events) continue;
      std::string& packet = packets[subscription.feed.precision];
      if (packet.empty()) packet = osc::encode(event, subscription.feed.precision);
      subscription.route.send(packet);
    }
  }
}

void Broadcaster::sendDueTicks() {
  const ServerTime now = thread_.now();
  ServerTime wake = ServerTime::max();
  for (auto& [peer, schedule] : ticks_)
    wake = std::min(wake, advance(schedule, now).value_or(wake));
  for (auto cue = cues_.begin(); cue != cues_.end();) {
    wake = std::min(wake, advance(cue->second, now).value_or(wake));
    if (cue->second.cue) {
      ++cue;
      continue;
    }
    services_.songThread.post([&conductor = services_.conductor, id = cue->first] {
      conductor.perform([id](Transaction& tx) { tx.audience().removeCue(id); });
    });
    cue = cues_.erase(cue);
  }
  if (wake == ServerTime::max()) return tickAlarm_->cancel();
  tickAlarm_->set(wake);
}

std::optional<ServerTime> Broadcaster::advance(Schedule& schedule, ServerTime now) const {
  const proto::Replica& replica = published_->replica;
  const Feed& feed = schedule.feed;
  while (const auto tick = schedule.cursor.next(replica.timeline, now + feed.lead)) {
    if (now - tick->time > kStaleTick && !schedule.cue) {
      schedule.cursor.restart(now);
      continue;
    }
    std::optional<osc::WallTime> timetag;
    if (feed.bundled) {
      timetag = osc::WallTime(std::chrono::round<osc::WallTime::duration>(
          tick->time.time_since_epoch() - services_.identity.clock.aheadOfWallClock()));
    }
    schedule.route.send(
        osc::encode(schedule.cue ? *schedule.cue : tickMessage(*tick, replica.song.meters),
                    feed.precision, timetag));
    services_.metrics.tickLateness.observe(thread_.now() - (tick->time - feed.lead));
    if (std::exchange(schedule.cue, std::nullopt)) return std::nullopt;
  }
  const auto next = schedule.cursor.peek(replica.timeline);
  return next ? std::optional(next->time - feed.lead) : std::nullopt;
}

void Broadcaster::sendHorizons() {
  if (audience_.subscriptions().empty()) return;
  const ServerTime now = lastHorizon_ = thread_.now();
  const Horizon horizon = horizonAt(published_->replica.timeline, now);
  const std::string packet = horizonPacket(horizon, now);
  for (const auto& [peer, subscription] : audience_.subscriptions()) {
    if (subscription.feed.horizons) subscription.route.send(packet);
  }
  ServerTime next = nextHorizonTime(horizon, now);
  if (horizonRepeats_ > 0) {
    --horizonRepeats_;
    next = std::min(next, now + kRepeatGap);
  }
  horizonAlarm_->set(next);
}

std::string Broadcaster::horizonPacket(const Horizon& horizon, ServerTime now) const {
  return osc::encode(horizonMessage(horizon, published_->replica, clock_, now));
}

}  // namespace tactus::server
