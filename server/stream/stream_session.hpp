#pragma once

#include <memory>

#include "server/stream/stream_hub.hpp"

namespace tactus::server {

/// The protocol of one connection, whatever carries it. A subclass reads messages and hands them to
/// receive(), and implements the rest. Lives in a shared_ptr, on the song's thread.
///
/// A reader that falls behind gets no more updates until it has caught up, and then a snapshot.
class StreamSession : public std::enable_shared_from_this<StreamSession> {
 public:
  static constexpr std::size_t kMaxQueuedBytes = std::size_t{1} << 20;
  static constexpr int kMaxOpenRequests = 64;
  /// For a reader that takes nothing while much is queued.
  static constexpr std::chrono::seconds kReaderPatience{30};
  /// For a host with no right to give the token.
  static constexpr std::chrono::seconds kStrangerPatience{5};

  /// Call hub.checkRoom() first. The hub must outlive the session.
  StreamSession(StreamHub& hub, const Endpoint& peer, Encoding encoding);
  virtual ~StreamSession();
  StreamSession(const StreamSession&) = delete;
  StreamSession& operator=(const StreamSession&) = delete;

  // For the hub.
  std::uint64_t id() const { return id_; }
  Right right() const { return sender_.right; }
  bool wantsHorizons() const { return horizons_; }
  void offerUpdate(Outgoing& update);
  void offerHorizon(Outgoing& horizon);
  virtual void closeIfStalled(ServerTime now);
  /// Whether the peer is known to have all that was written.
  virtual bool caughtUp() { return true; }

 protected:
  void receive(pb::ClientMessage message);
  /// For a message that could not be read.
  void refuse(const Error& error);
  /// Call it whenever queued bytes have gone out.
  void wrote(std::size_t bytes);

  /// If not, stop reading until resumeReading().
  bool mayRead() const { return openRequests_ < kMaxOpenRequests && queued_ <= kMaxQueuedBytes; }
  bool awaitsReplies() const { return openRequests_ > 0; }
  /// Only editors have reason to send much.
  std::size_t messageLimit() const;

  /// Sends after all that was written before. None of these three may destroy the session, or call
  /// receive(), before it returns.
  virtual void write(const SharedBytes& bytes) = 0;
  virtual void resumeReading() = 0;
  /// Ends the connection, once what was written has gone out if `gently`.
  virtual void close(bool gently) = 0;

 private:
  void greet(const pb::Hello& hello);
  void submit(pb::Request request);
  void answer(const pb::Reply& reply);
  void turnAway(std::uint64_t requestId, const Error& error);
  void sendSnapshot();
  void send(Outgoing& outgoing);

  StreamHub& hub_;
  const Services& services_;
  Encoding encoding_;
  std::uint64_t id_ = randomId();
  Sender sender_;
  ServerTime opened_;
  ServerTime lastProgress_;
  std::size_t queued_ = 0;
  int openRequests_ = 0;
  bool following_ = false;
  bool horizons_ = false;
  bool needsSnapshot_ = false;
  bool turnedAway_ = false;
};

}  // namespace tactus::server
