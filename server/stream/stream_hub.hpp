#pragma once

#include <optional>
#include <set>

#include "server/access/refusal_limiter.hpp"
#include "server/core/services.hpp"
#include "server/stream/outgoing.hpp"

namespace tactus::server {

class StreamSession;

/// All open connections, TCP and WebSocket alike, on the song's thread. It hands each update to
/// those that follow, and keeps the limits that they share.
class StreamHub {
 public:
  static constexpr std::size_t kMaxConnections = 4096;
  /// Of hosts with no right, which may yet give the token.
  static constexpr std::size_t kMaxStrangers = 64;
  static constexpr int kRefusalsASecond = 16;

  explicit StreamHub(const Services& services);

  const Services& services() const { return services_; }

  /// Throws Error if there is no room for a connection from `host`.
  void checkRoom(const Address& host) const;
  /// Whether `host` may be told why it is refused. If not, just close its connection.
  bool mayExplain(const Address& host);

  // For sessions.
  void add(StreamSession& session);
  void remove(StreamSession& session);
  Outgoing& snapshot();
  /// Sends horizons now, and again for as long as any session wants them.
  void sendHorizons();

 private:
  void publish(const Publication& published);
  void sendCopies();
  void sweep();

  const Services& services_;
  std::set<StreamSession*> sessions_;
  RefusalLimiter limiter_{kRefusalsASecond};
  std::optional<Outgoing> snapshot_;
  std::unique_ptr<Alarm> copyAlarm_;
  std::unique_ptr<Alarm> horizonAlarm_;
  std::unique_ptr<Alarm> sweepAlarm_;
  std::optional<ServerTime> copiesDue_;
  int copyRound_ = 0;
};

}  // namespace tactus::server
