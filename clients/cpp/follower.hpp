#pragma once

#include <atomic>
#include <mutex>
#include <string_view>

#include "clients/cpp/daemon_clock.hpp"
#include "clients/cpp/request_queue.hpp"
#include "clients/cpp/session.hpp"
#include "proto/framing.hpp"
#include "proto/replica.hpp"

namespace tactus {

/// A follower's side of the protocol, with all its ways of recovering. The network and the time
/// are handed in, so that it runs in fake time too. For one thread, except where marked.
class Follower {
 public:
  /// None of these may call back into the follower.
  class Host {
   public:
    virtual ~Host() = default;
    virtual LocalTime now() const = 0;
    /// From local time to this host's TAI clock, if it has one.
    virtual std::optional<ClockMapping> tai() const = 0;
    virtual void sendFrame(const std::string& frame) = 0;
    virtual void sendPacket(const std::string& packet) = 0;
    /// Drops the connection and makes a new one.
    virtual void reconnect() = 0;
  };

  Follower(Host& host, SessionOptions options, SessionListener listener);

  void onConnected();
  /// Also for an attempt that failed.
  void onDisconnected(const Error& cause);
  void onBytes(std::string_view bytes);
  void onPacket(std::string_view packet, LocalTime arrival);
  void request(pb::Request request, LocalTime deadline, std::promise<pb::Reply> promise);

  /// Does what is due, and returns when to call it again. Call it after each of the above too.
  LocalTime advance();

  // These three are thread-safe.
  const Published<SessionView>& view() const { return view_; }
  std::optional<Error> problem() const;
  void reportXruns(std::uint64_t total) { xruns_ = total; }

 private:
  void sendHello();
  void handle(const pb::ServerMessage& message);
  void onWelcome(const pb::Welcome& welcome);
  void onRefused(const pb::Reply& reply);
  void onSnapshot(const pb::Snapshot& snapshot);
  proto::Replica::Outcome apply(const pb::Update& update);
  void onEcho(const pb::Echo& echo, LocalTime arrival);
  void probe(LocalTime now);
  void watchConnection(LocalTime now);
  void flushRequests();
  void abandon(const Error& cause);
  void publishState(const pb::Update* update);
  void publishView();
  void reportTai();
  void notify(const std::string& text, bool isWarning) const;
  std::string daemon() const { return "tactusd at " + options_.server; }

  Host& host_;
  SessionOptions options_;
  SessionListener listener_;
  std::uint64_t clientId_;
  RequestQueue requests_;

  /// What lasts as long as one TCP connection.
  struct Connection {
    LocalTime opened;
    LocalTime lastBytes;
    proto::FrameReader frames{};
    std::optional<pb::Welcome> welcome{};
    bool awaitingSnapshot = true;
    /// An echo told of this revision at this time, and it has not come yet.
    std::optional<std::pair<std::uint64_t, LocalTime>> missing{};
  };
  std::optional<Connection> connection_;

  proto::Replica replica_;
  std::uint64_t replicaRun_ = 0;  ///< 0 if the replica takes no updates.
  std::uint64_t replicaClock_ = 0;
  std::uint64_t echoedRevision_ = 0;

  DaemonClock clock_;
  LocalTime nextProbe_;
  LocalTime lastUdpEcho_;
  Nanoseconds leastProbeInterval_{0};
  bool warnedOfTai_ = false;

  std::shared_ptr<const FollowedState> state_;
  std::optional<Nanoseconds> stateShift_;  ///< Empty while state_ is behind the replica.
  Published<SessionView> view_;
  std::atomic<std::uint64_t> xruns_{0};
  mutable std::mutex problemMutex_;
  std::optional<Error> problem_;
};

}  // namespace tactus
