#include "server/stream/tcp_session.hpp"

#include <sys/ioctl.h>

namespace tactus::server {
namespace {

/// Then other connections get their turn.
constexpr int kFramesATurn = 8;

}  // namespace

auto TcpSession::then(void (TcpSession::*step)()) {
  return [this, step, weak = weak_from_this()](auto&&...) {
    if (const auto alive = weak.lock(); alive && socket_.is_open()) (this->*step)();
  };
}

TcpSession::TcpSession(StreamHub& hub, Listener::Socket socket, const Endpoint& peer,
                       Commons& commons)
    : StreamSession(hub, peer, Encoding::kFrame),
      thread_(hub.services().songThread),
      socket_(std::move(socket)),
      commons_(commons) {
  socket_.non_blocking(true);
}

TcpSession::~TcpSession() { commons_.unreadBytes -= unread_; }

void TcpSession::closeIfStalled(ServerTime now) {
  StreamSession::closeIfStalled(now);
  if (!paused_ && unread_ > 0 && now - lastRead_ > kFramePatience) close(false);
  // A peer that has only shut its sending side still gets its replies.
  if (peerDone_ && !awaitsReplies()) close(true);
}

bool TcpSession::caughtUp() {
  int unacknowledged = 0;
  const int fd = socket_.native_handle();
  return queue_.empty() && ioctl(fd, TIOCOUTQ, &unacknowledged) == 0 && unacknowledged == 0;
}

void TcpSession::write(const SharedBytes& bytes) {
  if (!socket_.is_open()) return;
  queue_.push_back(bytes);
  if (queue_.size() == 1) flush();
}

void TcpSession::flush() {
  std::size_t sent = 0;
  while (!queue_.empty()) {
    const std::string& front = *queue_.front();
    boost::system::error_code fault;
    const std::size_t count = socket_.write_some(boost::asio::buffer(front) + frontSent_, fault);
    if (fault == boost::asio::error::would_block) {
      socket_.async_wait(Listener::Socket::wait_write, then(&TcpSession::flush));
      break;
    }
    if (fault) return close(false);
    sent += count;
    frontSent_ += count;
    if (frontSent_ < front.size()) continue;
    frontSent_ = 0;
    queue_.pop_front();
  }
  if (closing_ && queue_.empty()) return close(false);
  if (sent > 0) wrote(sent);
}

void TcpSession::resumeReading() {
  if (std::exchange(paused_, false)) thread_.post(then(&TcpSession::readFrames));
}

void TcpSession::close(bool gently) {
  closing_ = true;
  if (!socket_.is_open() || (gently && !queue_.empty())) return;
  boost::system::error_code ignored;
  socket_.close(ignored);
  thread_.post([this, weak = weak_from_this()] {
    if (const auto alive = weak.lock()) commons_.release(*this);
  });
}

void TcpSession::readFrames() {
  for (int count = 0; count < kFramesATurn; ++count) {
    paused_ = !mayRead();
    if (paused_ || closing_) return;
    std::optional<std::string_view> frame;
    pb::ClientMessage message;
    try {
      frame = frames_.next(messageLimit());
      countUnread();
      if (!frame)
        return socket_.async_wait(Listener::Socket::wait_read, then(&TcpSession::readSocket));
      proto::parse(*frame, message);
    } catch (const Error& error) {
      refuse(error);
      // Without a sound length there is no telling where the next frame starts.
      if (!frame) return close(true);
      continue;
    }
    receive(std::move(message));
  }
  thread_.post(then(&TcpSession::readFrames));
}

void TcpSession::readSocket() {
  std::array<char, 1 << 16> buffer;
  boost::system::error_code fault;
  const std::size_t count = socket_.read_some(boost::asio::buffer(buffer), fault);
  if (fault == boost::asio::error::eof) {
    peerDone_ = true;
    if (!awaitsReplies()) close(true);
    return;
  }
  if (fault && fault != boost::asio::error::would_block) return close(false);
  if (unread_ >= buffer.size() && commons_.unreadBytes > kMaxUnreadBytes) {
    refuse({ErrorCode::kUnavailable, "too many large frames are arriving at once; try again soon"});
    return close(true);
  }
  frames_.append({buffer.data(), count});
  lastRead_ = thread_.now();
  readFrames();
}

void TcpSession::countUnread() {
  commons_.unreadBytes += frames_.size() - unread_;
  unread_ = frames_.size();
}

}  // namespace tactus::server
