#include "clients/cpp/follower.hpp"

#include <algorithm>
#include <random>

#include "proto/connection.hpp"

namespace tactus {
namespace {

using namespace std::chrono_literals;
using Outcome = proto::Replica::Outcome;

/// Without an echo by UDP for this long, probes go by TCP as well. They pass through tunnels, and
/// show whether the connection still stands.
constexpr Nanoseconds kUdpPatience = 2s;
constexpr Nanoseconds kFirstUdpPatience = 500ms;
constexpr Nanoseconds kLongestSilence = 5s;
/// TCP backs off for minutes after an outage. A new connection is quicker.
constexpr Nanoseconds kLongestStall = 2s;
constexpr Nanoseconds kLockingProbeInterval = 5ms;
constexpr Nanoseconds kLongestProbeInterval = 1s;

std::uint64_t randomId() {
  std::random_device device;
  return std::uniform_int_distribution<std::uint64_t>(1)(device);
}

ServerTime serverTime(std::int64_t nanoseconds) { return ServerTime(Nanoseconds(nanoseconds)); }

pb::Quality encodeQuality(const ClockQuality& quality, std::uint64_t xruns) {
  pb::Quality out;
  if (quality.state == LockState::kLocked) out.set_state(pb::Quality::LOCKED);
  if (quality.state == LockState::kFreewheeling) out.set_state(pb::Quality::FREEWHEELING);
  out.set_round_trip_us(toSeconds(quality.roundTrip) * 1e6);
  out.set_drift_ppm(quality.driftPpm);
  out.set_error_bound_us(toSeconds(quality.errorBound) * 1e6);
  out.set_xruns(xruns);
  return out;
}

}  // namespace

Follower::Follower(Host& host, SessionOptions options, SessionListener listener)
    : host_(host),
      options_(std::move(options)),
      listener_(std::move(listener)),
      clientId_(randomId()) {}

void Follower::onConnected() {
  connection_ = Connection{host_.now(), host_.now()};
  sendHello();
}

void Follower::onDisconnected(const Error& cause) {
  connection_.reset();
  requests_.onDisconnected();
  const std::optional<Error> before = problem();
  {
    const std::lock_guard lock(problemMutex_);
    problem_ = cause;
  }
  // Retries fail in many ways. Only the first failure, and a refusal, are news.
  if (!before || before->code() != cause.code()) notify(cause.what(), true);
  publishView();
}

void Follower::onBytes(std::string_view bytes) {
  if (!connection_) return;
  connection_->lastBytes = host_.now();
  connection_->frames.append(bytes);
  try {
    while (const auto frame = connection_ ? connection_->frames.next() : std::nullopt) {
      pb::ServerMessage message;
      proto::parse(*frame, message);
      handle(message);
    }
  } catch (const Error& error) {
    abandon(Error(ErrorCode::kInvalid, "cannot understand " + daemon() + " (" + error.what() +
                                           "); check the port and the version"));
  }
}

void Follower::onPacket(std::string_view packet, LocalTime arrival) {
  pb::Datagram datagram;
  if (!proto::parseDatagram(packet, datagram)) return;
  if (datagram.has_echo()) {
    lastUdpEcho_ = host_.now();
    onEcho(datagram.echo(), arrival);
  } else if (datagram.has_copies() && datagram.copies().run_id() == replicaRun_) {
    for (const pb::Update& update : datagram.copies().updates()) apply(update);
  }
}

void Follower::request(pb::Request request, LocalTime deadline, std::promise<pb::Reply> promise) {
  requests_.add(std::move(request), deadline, std::move(promise));
  flushRequests();
}

LocalTime Follower::advance() {
  const LocalTime now = host_.now();
  if (now >= nextProbe_) {
    probe(now);
    watchConnection(now);
    publishView();
  }
  const std::optional<Error> cause = problem();
  return std::min(nextProbe_,
                  requests_.expire(now, cause ? cause->what() : "tactusd did not answer in time"));
}

std::optional<Error> Follower::problem() const {
  const std::lock_guard lock(problemMutex_);
  return problem_;
}

void Follower::sendHello() {
  pb::ClientMessage message;
  pb::Hello& hello = *message.mutable_hello();
  hello.set_name(options_.name);
  hello.set_token(options_.token);
  hello.set_client_id(clientId_);
  hello.set_follow(true);
  host_.sendFrame(proto::frame(message));
}

void Follower::handle(const pb::ServerMessage& message) {
  if (message.has_welcome()) return onWelcome(message.welcome());
  if (message.has_snapshot()) return onSnapshot(message.snapshot());
  if (message.has_echo()) return onEcho(message.echo(), connection_->lastBytes);
  if (message.has_reply() && message.reply().id() == 0) return onRefused(message.reply());
  if (message.has_reply()) return requests_.answer(message.reply());
  if (message.has_update() && !connection_->awaitingSnapshot &&
      apply(message.update()) == Outcome::kGap) {
    connection_->awaitingSnapshot = true;
    sendHello();
  }
}

void Follower::onWelcome(const pb::Welcome& welcome) {
  const bool first = !connection_->welcome;
  connection_->welcome = welcome;
  if (!first) return;
  {
    const std::lock_guard lock(problemMutex_);
    problem_.reset();
  }
  nextProbe_ = host_.now();  // With a token, only probes that name the session are answered.
  notify("connected to " + daemon(), false);
  flushRequests();
  publishView();
}

void Follower::onRefused(const pb::Reply& reply) {
  try {
    proto::throwIfRefused(reply);
  } catch (const Error& refusal) {
    if (!connection_->welcome) requests_.refuseAll(refusal);
    abandon(refusal);
  }
}

void Follower::onSnapshot(const pb::Snapshot& snapshot) {
  if (!connection_->welcome) throw Error(ErrorCode::kInvalid, "a snapshot before the welcome");
  const pb::Welcome& welcome = *connection_->welcome;
  connection_->awaitingSnapshot = false;
  // Copies by UDP may have overtaken it.
  if (welcome.run_id() == replicaRun_ && snapshot.revision() <= replica_.revision) return;
  replica_ = proto::Replica::from(snapshot);
  replicaRun_ = welcome.run_id();
  replicaClock_ = welcome.clock_id();
  publishState(nullptr);
}

/// An update that does not fit counts as a gap, which only a snapshot will close.
Outcome Follower::apply(const pb::Update& update) {
  if (replicaRun_ == 0) return Outcome::kGap;
  Outcome outcome = Outcome::kGap;
  try {
    outcome = replica_.apply(update);
  } catch (const Error&) {
    replicaRun_ = 0;
  }
  if (outcome == Outcome::kApplied) publishState(&update);
  return outcome;
}

void Follower::onEcho(const pb::Echo& echo, LocalTime arrival) {
  const LocalTime now = host_.now();
  const ProbeExchange exchange{LocalTime(Nanoseconds(echo.tag())), serverTime(echo.received_ns()),
                               serverTime(echo.sent_ns()), arrival};
  const bool useTai = echo.tai() && options_.trustTai;
  clock_.add(echo.clock_id(), exchange, useTai ? host_.tai() : std::nullopt, now);
  leastProbeInterval_ = std::min(Nanoseconds(echo.min_interval_ns()), kLongestProbeInterval);
  if (clock_.quality(now).state == LockState::kLocking) {
    nextProbe_ = std::min(nextProbe_, now + kLockingProbeInterval);
  }
  echoedRevision_ = echo.revision();
  reportTai();
  if (clock_.shiftOf(replicaClock_) != stateShift_) publishState(nullptr);
  publishView();

  // The answer to a probe from before this connection may come from a daemon that has gone.
  if (!connection_ || !connection_->welcome || exchange.sent < connection_->opened) return;
  if (echo.run_id() != connection_->welcome->run_id()) {
    abandon(Error(ErrorCode::kUnavailable, daemon() + " has restarted; reconnecting"));
  } else if (echo.revision() > replica_.revision && !connection_->missing) {
    connection_->missing = {echo.revision(), now};
  }
}

void Follower::probe(LocalTime now) {
  const ClockQuality quality = clock_.quality(now);
  const bool welcomed = connection_ && connection_->welcome;
  pb::Datagram datagram;
  pb::Probe& probe = *datagram.mutable_probe();
  if (welcomed) probe.set_session(connection_->welcome->session());
  probe.set_revision(replica_.revision);
  *probe.mutable_quality() = encodeQuality(quality, xruns_);
  // Read last: all that passes between this and the send counts as one-way delay.
  probe.set_tag(host_.now().time_since_epoch().count());
  host_.sendPacket(proto::datagram(datagram));

  if (welcomed &&
      now > std::max(lastUdpEcho_ + kUdpPatience, connection_->opened + kFirstUdpPatience)) {
    pb::ClientMessage message;
    *message.mutable_probe() = probe;
    message.mutable_probe()->set_tag(host_.now().time_since_epoch().count());
    host_.sendFrame(proto::frame(message));
  }
  const bool locking = quality.state == LockState::kLocking;
  nextProbe_ = now + clock_.onProbeSent(locking ? 0ns : leastProbeInterval_);
}

void Follower::watchConnection(LocalTime now) {
  if (!connection_) return;
  auto& missing = connection_->missing;
  if (missing && replica_.revision >= missing->first) missing.reset();

  const LocalTime lastBytes = connection_->lastBytes;
  const LocalTime lastHeard = connection_->welcome ? std::max(lastBytes, lastUdpEcho_) : lastBytes;
  if (now - lastHeard > kLongestSilence) {
    abandon(Error(ErrorCode::kUnavailable, daemon() + " does not answer; reconnecting"));
  } else if (missing && now - std::max(lastBytes, missing->second) > kLongestStall) {
    abandon(
        Error(ErrorCode::kUnavailable, "changes from " + daemon() + " are stuck; reconnecting"));
  }
}

void Follower::flushRequests() {
  if (!connection_ || !connection_->welcome) return;
  requests_.flush(connection_->welcome->run_id(),
                  [this](const std::string& frame) { host_.sendFrame(frame); });
}

void Follower::abandon(const Error& cause) {
  host_.reconnect();
  onDisconnected(cause);
}

/// Until the replica's clock is the one followed, the last state plays on. Nor does playing start
/// from a snapshot that was so long on the way that it is known to be out of date.
void Follower::publishState(const pb::Update* update) {
  if (!state_ && replica_.revision < echoedRevision_) return;
  if (!stateShift_) update = nullptr;  // Listeners have missed what came before.
  stateShift_ = clock_.shiftOf(replicaClock_);
  if (!stateShift_) return;
  const ServerTime effective = update != nullptr ? serverTime(update->effective_ns()) + *stateShift_
                                                 : clock_.mapping().toServer(host_.now());
  state_ = std::make_shared<const FollowedState>(FollowedState{
      replica_.song, replica_.timeline.shifted(*stateShift_), replica_.revision, effective});
  publishView();
  if (listener_.onState) listener_.onState(state_, update);
}

void Follower::publishView() {
  view_.publish(
      {state_, clock_.mapping(), clock_.quality(host_.now()), connection_ && connection_->welcome});
  if (listener_.onView) listener_.onView(*view_.read());
}

void Follower::reportTai() {
  const std::optional<Nanoseconds> fault = clock_.taiFault();
  if (fault.has_value() == warnedOfTai_) return;
  warnedOfTai_ = fault.has_value();
  if (!fault) return notify("the hosts' TAI clocks no longer disagree", false);
  const auto microseconds = std::chrono::round<std::chrono::microseconds>(*fault).count();
  notify(
      "this host's TAI clock and the daemon's disagree by " + std::to_string(microseconds) +
          " us, so it follows by probes instead; check PTP or chrony, and the TAI offset, on both",
      true);
}

void Follower::notify(const std::string& text, bool isWarning) const {
  if (listener_.onNotice) listener_.onNotice(text, isWarning);
}

}  // namespace tactus
