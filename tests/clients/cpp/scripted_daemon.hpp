#pragma once

#include <map>
#include <vector>

#include "clients/cpp/follower.hpp"
#include "proto/timeline_codec.hpp"

namespace tactus::test {

/// A Follower's whole world in fake time: a network with a delay of 1 ms, and the least of a
/// daemon.
class ScriptedDaemon : public Follower::Host {
 public:
  static constexpr std::chrono::milliseconds kDelay{1};

  // Faults, for the test to set.
  bool udpWorks = true;
  bool tcpWorks = true;
  bool answersRequests = true;
  bool refusesHellos = false;
  std::uint64_t run = 1;
  std::uint64_t clockId = 1;
  Nanoseconds serverAhead = std::chrono::hours(100);
  std::optional<Nanoseconds>
      taiError;  ///< If set, the daemon runs on TAI, and ours is this far out.

  // What the follower has done.
  int connections = 0;
  int probes = 0;
  std::vector<pb::Hello> hellos;
  std::vector<std::uint64_t> requestIds;
  std::vector<std::string> warnings;
  std::vector<std::uint64_t> revisions;

  proto::Replica state;
  Follower follower{
      *this,
      {.server = "stage:9740"},
      {[this](const auto& next, const pb::Update*) { revisions.push_back(next->revision); },
       [this](const std::string& text, bool isWarning) {
         if (isWarning) warnings.push_back(text);
       },
       {}}};

  ScriptedDaemon() { reconnect(); }

  LocalTime now() const override { return now_; }
  ServerTime serverNow() const { return ServerTime(now_.time_since_epoch() + serverAhead); }

  void pass(Nanoseconds span) {
    const LocalTime end = now_ + span;
    while (now_ < end) {
      const LocalTime wake = std::min(follower.advance(), end);
      now_ = events_.empty() ? wake : std::min(wake, events_.begin()->first);
      if (!events_.empty() && events_.begin()->first <= now_) {
        events_.extract(events_.begin()).mapped()();
      }
    }
  }

  /// Plays on from `beat`, and returns the update, which has not been sent.
  pb::Update playFrom(double beat) {
    const Span span{.start = serverNow(), .beat = Beats(beat), .playing = true, .jump = true};
    pb::Update update;
    update.set_revision(state.revision + 1);
    update.set_splice_ns(span.start.time_since_epoch().count());
    *update.mutable_spans() = proto::encode(Timeline({span}), span.tempo);
    state.apply(update);
    return update;
  }

  void sendByTcp(const pb::Update& update) {
    pb::ServerMessage message;
    *message.mutable_update() = update;
    send(message);
  }

  void sendByUdp(const pb::Update& update, std::uint64_t fromRun) {
    pb::Datagram datagram;
    datagram.mutable_copies()->set_run_id(fromRun);
    *datagram.mutable_copies()->add_updates() = update;
    send(datagram);
  }

  void dropConnection() {
    reconnect();
    follower.onDisconnected(Error(ErrorCode::kUnavailable, "dropped"));
  }

 private:
  std::optional<ClockMapping> tai() const override {
    return ClockMapping{now_, serverNow() + taiError.value_or(Nanoseconds(0))};
  }

  void reconnect() override {
    ++connections;
    overTcp([this] { follower.onConnected(); }, true);
  }

  void sendPacket(const std::string& packet) override {
    pb::Datagram datagram;
    if (!proto::parseDatagram(packet, datagram) || !udpWorks) return;
    events_.emplace(now_ + kDelay, [this, probe = datagram.probe()] {
      pb::Datagram answer;
      *answer.mutable_echo() = echo(probe);
      send(answer);
    });
  }

  void sendFrame(const std::string& frame) override {
    proto::FrameReader frames;
    frames.append(frame);
    pb::ClientMessage message;
    proto::parse(frames.next().value_or(""), message);
    overTcp([this, message] { answer(message); });
  }

  void answer(const pb::ClientMessage& message) {
    pb::ServerMessage answer;
    if (message.has_probe()) {
      *answer.mutable_echo() = echo(message.probe());
    } else if (message.has_request()) {
      requestIds.push_back(message.request().id());
      if (answersRequests) answer.mutable_reply()->set_id(message.request().id());
    } else if (refusesHellos) {
      answer.mutable_reply()->mutable_refusal()->set_code("denied");
      answer.mutable_reply()->mutable_refusal()->set_text("wrong token");
    } else {
      hellos.push_back(message.hello());
      answer.mutable_welcome()->set_run_id(run);
      answer.mutable_welcome()->set_clock_id(clockId);
      send(answer);
      *answer.mutable_snapshot() = state.snapshot();
    }
    send(answer);
  }

  pb::Echo echo(const pb::Probe& probe) {
    ++probes;
    pb::Echo echo;
    echo.set_tag(probe.tag());
    echo.set_clock_id(clockId);
    echo.set_received_ns(serverNow().time_since_epoch().count());
    echo.set_sent_ns(echo.received_ns());
    echo.set_run_id(run);
    echo.set_revision(state.revision);
    echo.set_tai(taiError.has_value());
    return echo;
  }

  void send(const pb::ServerMessage& message) {
    overTcp([this, bytes = proto::frame(message)] { follower.onBytes(bytes); });
  }

  void send(const pb::Datagram& datagram) {
    events_.emplace(now_ + kDelay, [this, packet = proto::datagram(datagram)] {
      follower.onPacket(packet, now_);
    });
  }

  void overTcp(const std::function<void()>& arrive, bool evenIfBroken = false) {
    if (!tcpWorks && !evenIfBroken) return;
    events_.emplace(now_ + kDelay, [this, arrive, connection = connections] {
      if (connection == connections) arrive();
    });
  }

  LocalTime now_{std::chrono::hours(1)};
  std::multimap<LocalTime, std::function<void()>> events_;
};

}  // namespace tactus::test
