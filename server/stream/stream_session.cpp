#include "server/stream/stream_session.hpp"

#include "server/runtime/log.hpp"
#include "version.hpp"

namespace tactus::server {

StreamSession::StreamSession(StreamHub& hub, const Endpoint& peer, Encoding encoding)
    : hub_(hub),
      services_(hub.services()),
      encoding_(encoding),
      sender_{peer, services_.access.rightOf(peer.address)},
      opened_(services_.songThread.now()) {
  hub_.add(*this);
}

StreamSession::~StreamSession() {
  hub_.remove(*this);
  services_.followers.leave(id_);
}

void StreamSession::receive(pb::ClientMessage message) {
  if (turnedAway_) return;
  if (message.has_hello()) return greet(message.hello());
  if (sender_.right == Right::kNone) {
    return turnAway(message.request().id(),
                    Access::refusal(Right::kFollow, sender_.endpoint.address));
  }
  if (message.has_request()) return submit(std::move(*message.mutable_request()));
  if (!message.has_probe()) {
    return refuse({ErrorCode::kInvalid, "the message must hold a hello, a request or a probe"});
  }
  const ServerTime now = services_.songThread.now();
  message.mutable_probe()->set_session(id_);
  services_.followers.probed(message.probe(), sender_.endpoint.address, std::nullopt, now);
  Outgoing outgoing;
  *outgoing.message.mutable_echo() =
      services_.echo(message.probe(), now, services_.conductor.state().revision);
  send(outgoing);
}

void StreamSession::refuse(const Error& error) {
  if (sender_.right == Right::kNone) {
    return turnAway(0, Access::refusal(Right::kFollow, sender_.endpoint.address));
  }
  answer(services_.dispatcher.refusal(0, error));
}

void StreamSession::wrote(std::size_t bytes) {
  const bool paused = !mayRead();
  queued_ -= bytes;
  if (queued_ > 0) lastProgress_ = services_.songThread.now();
  if (queued_ == 0 && needsSnapshot_) sendSnapshot();
  if (paused && mayRead()) resumeReading();
}

std::size_t StreamSession::messageLimit() const {
  constexpr std::size_t kFollowerLimit = std::size_t{64} << 10;
  return sender_.right == Right::kEdit ? proto::kMaxFrameBytes : kFollowerLimit;
}

void StreamSession::offerUpdate(Outgoing& update) {
  if (!following_ || needsSnapshot_) return;
  needsSnapshot_ = queued_ > kMaxQueuedBytes;
  if (needsSnapshot_) return;
  try {
    send(update);
  } catch (const Error&) {
    // The change, with all that it replaces, is too large for a frame; the song alone never is.
    sendSnapshot();
  }
}

void StreamSession::offerHorizon(Outgoing& horizon) {
  if (horizons_ && queued_ <= kMaxQueuedBytes) send(horizon);
}

void StreamSession::closeIfStalled(ServerTime now) {
  const bool stranger = sender_.right == Right::kNone && now - opened_ > kStrangerPatience;
  const bool deaf = queued_ > 0 && now - lastProgress_ > kReaderPatience;
  if (deaf) log::warn(sender_.endpoint.toString() + " reads nothing, and is disconnected");
  if (stranger || deaf) close(false);
}

void StreamSession::greet(const pb::Hello& hello) {
  try {
    if (!hello.name().empty()) checkName(hello.name(), "a follower's name");
    sender_.right = services_.access.rightOf(sender_.endpoint.address, hello.token());
    if (sender_.right == Right::kNone)
      throw Access::refusal(Right::kFollow, sender_.endpoint.address);
  } catch (const Error& error) {
    return turnAway(0, error);
  }
  sender_.clientId = hello.client_id();
  following_ = hello.follow();
  horizons_ = hello.horizons();
  if (following_) services_.followers.join(id_, hello.name(), sender_.endpoint);

  Outgoing outgoing;
  pb::Welcome& welcome = *outgoing.message.mutable_welcome();
  welcome.set_version(kVersion);
  welcome.set_run_id(services_.identity.runId);
  welcome.set_clock_id(services_.identity.clockId);
  welcome.set_tai(services_.identity.clock.kind() == ClockKind::kTai);
  welcome.set_session(id_);
  welcome.set_may_edit(sender_.right == Right::kEdit);
  welcome.set_look_ahead_ns(services_.conductor.state().transport.lookAhead().count());
  send(outgoing);

  if (following_) sendSnapshot();
  if (horizons_) hub_.sendHorizons();
}

void StreamSession::submit(pb::Request request) {
  ++openRequests_;
  services_.dispatcher.submit(sender_, std::move(request),
                              [weak = weak_from_this()](const pb::Reply& reply) {
                                const auto self = weak.lock();
                                if (!self) return;
                                const bool paused = !self->mayRead();
                                --self->openRequests_;
                                self->answer(reply);
                                if (paused && self->mayRead()) self->resumeReading();
                              });
}

void StreamSession::answer(const pb::Reply& reply) {
  Outgoing outgoing;
  *outgoing.message.mutable_reply() = reply;
  try {
    send(outgoing);
  } catch (const Error& tooLarge) {
    answer(services_.dispatcher.refusal(reply.id(), tooLarge));
  }
}

void StreamSession::turnAway(std::uint64_t requestId, const Error& error) {
  pb::Reply reply = services_.dispatcher.refusal(requestId, error);
  reply.clear_revision();
  if (hub_.mayExplain(sender_.endpoint.address)) answer(reply);
  turnedAway_ = true;
  close(true);
}

void StreamSession::sendSnapshot() {
  needsSnapshot_ = false;
  send(hub_.snapshot());
}

void StreamSession::send(Outgoing& outgoing) {
  const SharedBytes& bytes = outgoing.bytes(encoding_);
  const bool wasIdle = queued_ == 0;
  queued_ += bytes->size();
  write(bytes);
  if (wasIdle && queued_ > 0) lastProgress_ = services_.songThread.now();
}

}  // namespace tactus::server
