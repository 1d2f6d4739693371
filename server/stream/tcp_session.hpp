#pragma once

#include <deque>
#include <functional>

#include "server/stream/listener.hpp"
#include "server/stream/stream_session.hpp"

namespace tactus::server {

/// One TCP connection. It never blocks: what the socket will not take now waits in a queue.
class TcpSession final : public StreamSession {
 public:
  /// Over all connections, in frames that have only partly arrived.
  static constexpr std::size_t kMaxUnreadBytes = std::size_t{256} << 20;
  /// For a sender that stops in the middle of a frame.
  static constexpr std::chrono::seconds kFramePatience{30};

  /// What the sessions of one server share.
  struct Commons {
    std::size_t unreadBytes = 0;
    /// Told, later, of a session that has ended.
    std::function<void(TcpSession&)> release;
  };

  TcpSession(StreamHub& hub, Listener::Socket socket, const Endpoint& peer, Commons& commons);
  ~TcpSession() override;

  void start() { readFrames(); }

  void closeIfStalled(ServerTime now) override;
  bool caughtUp() override;

 private:
  void write(const SharedBytes& bytes) override;
  void resumeReading() override;
  void close(bool gently) override;

  void readFrames();
  void readSocket();
  void flush();
  void countUnread();
  /// A handler that calls `step` unless the session has gone.
  auto then(void (TcpSession::*step)());

  Scheduler& thread_;
  Listener::Socket socket_;
  Commons& commons_;
  proto::FrameReader frames_;
  std::size_t unread_ = 0;
  ServerTime lastRead_;
  std::deque<SharedBytes> queue_;
  std::size_t frontSent_ = 0;
  bool paused_ = false;
  bool peerDone_ = false;
  bool closing_ = false;
};

}  // namespace tactus::server
