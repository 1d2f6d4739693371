#include "server/http/web_socket_session.hpp"

#include <deque>

#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/websocket/stream.hpp>

#include "proto/json.hpp"

namespace tactus::server::http {
namespace {

namespace websocket = boost::beast::websocket;

/// For the opening and the closing handshake.
constexpr std::chrono::seconds kHandshakePatience{5};
/// For the rest of a message that has begun.
constexpr std::chrono::seconds kMessagePatience{15};

class WebSocketSession final : public StreamSession {
 public:
  WebSocketSession(Commons& commons, Listener::Socket socket, const Endpoint& peer)
      : StreamSession(commons.hub, peer, Encoding::kJson),
        commons_(commons),
        thread_(commons.hub.services().songThread),
        line_(std::make_shared<Line>(std::move(socket))),
        claim_(commons.arriving) {}

  void accept(const boost::beast::http::request_header<>& upgrade) {
    auto& stream = line_->stream;
    stream.set_option(
        websocket::stream_base::timeout{kHandshakePatience, websocket::stream_base::none(), false});
    stream.auto_fragment(false);
    stream.read_message_max(0);  // Ours is checked instead, which can say why it refuses.
    stream.async_accept(boost::beast::http::request<boost::beast::http::empty_body>(upgrade),
                        then(&WebSocketSession::readOn));
  }

  void closeIfStalled(ServerTime now) override {
    StreamSession::closeIfStalled(now);
    if (line_->incoming.size() > 0 && now - lastRead_ > kMessagePatience) close(false);
  }

 private:
  /// What Beast's operations refer to. They keep it alive, though the session may have gone.
  struct Line {
    explicit Line(Listener::Socket socket) : stream(std::move(socket)) {}

    websocket::stream<Listener::Socket, false> stream;
    boost::beast::flat_buffer incoming;
    std::deque<SharedBytes> outgoing;
  };

  using Step = void (WebSocketSession::*)();

  struct Next {
    std::weak_ptr<StreamSession> session;
    std::shared_ptr<Line> line;
    Step step;

    void operator()(boost::system::error_code fault = {}, std::size_t /*bytes*/ = 0) const {
      const auto self = std::static_pointer_cast<WebSocketSession>(session.lock());
      if (!self || self->closed_) return;
      if (fault) return self->close(false);
      ((*self).*step)();
    }
  };

  Next then(Step step) { return {weak_from_this(), line_, step}; }

  void readOn() {
    paused_ = !mayRead();
    if (paused_ || closing_) return;
    line_->stream.async_read_some(line_->incoming, BodyClaim::kSmallBytes,
                                  then(&WebSocketSession::gather));
  }

  void gather() {
    const std::size_t size = line_->incoming.size();
    lastRead_ = thread_.now();
    try {
      if (size > messageLimit()) {
        throw Error(ErrorCode::kRange, "the limit is " + std::to_string(messageLimit()) +
                                           " bytes for a message; send less at a time");
      }
      claim_.resize(size);
    } catch (const Error& error) {
      refuse(error);
      return close(true);
    }
    if (!line_->stream.is_message_done()) return readOn();

    const auto parsed = parsed_ = std::make_shared<Parsed>();
    parsed->json = std::exchange(line_->incoming, {});
    if (size <= BodyClaim::kSmallBytes) {
      parsed->parse();
      return deliver();
    }
    thread_.offload([parsed, &thread = thread_, next = then(&WebSocketSession::deliver)]() mutable {
      parsed->parse();
      thread.post(std::move(next));
    });
  }

  void deliver() {
    const auto parsed = std::move(parsed_);
    claim_.resize(0);
    if (parsed->fault) {
      refuse(*parsed->fault);
    } else {
      receive(std::move(parsed->message));
    }
    readOn();
  }

  void resumeReading() override {
    if (std::exchange(paused_, false)) thread_.post(then(&WebSocketSession::readOn));
  }

  void write(const SharedBytes& bytes) override {
    if (closing_) return;
    line_->outgoing.push_back(bytes);
    if (line_->outgoing.size() == 1) writeOn();
  }

  void writeOn() {
    auto& [stream, incoming, outgoing] = *line_;
    if (!outgoing.empty()) {
      stream.async_write(boost::asio::buffer(*outgoing.front()), then(&WebSocketSession::written));
    } else if (closing_) {
      stream.async_close(websocket::close_code::policy_error, then(&WebSocketSession::end));
    }
  }

  void written() {
    const std::size_t size = line_->outgoing.front()->size();
    line_->outgoing.pop_front();
    writeOn();
    wrote(size);
  }

  void close(bool gently) override {
    const bool wasClosing = std::exchange(closing_, true);
    if (!gently) return end();
    if (!wasClosing && line_->outgoing.empty()) writeOn();
  }

  void end() {
    if (std::exchange(closed_, true)) return;
    boost::system::error_code ignored;
    line_->stream.next_layer().close(ignored);
    thread_.post([this, weak = weak_from_this()] {
      if (const auto alive = weak.lock()) commons_.webSockets.erase(this);
    });
  }

  /// A whole message. A long one is parsed by a worker.
  struct Parsed {
    boost::beast::flat_buffer json;
    pb::ClientMessage message;
    std::optional<Error> fault;

    void parse() {
      try {
        proto::fromJson({static_cast<const char*>(json.cdata().data()), json.size()}, message);
      } catch (const Error& error) {
        fault = error;
      }
    }
  };

  Commons& commons_;
  Scheduler& thread_;
  std::shared_ptr<Line> line_;
  std::shared_ptr<Parsed> parsed_;
  BodyClaim claim_;
  ServerTime lastRead_;
  bool paused_ = false;
  bool closing_ = false;
  bool closed_ = false;
};

}  // namespace

void serveWebSocket(const std::shared_ptr<Commons>& commons, Listener::Socket socket,
                    const Endpoint& peer, const boost::beast::http::request_header<>& upgrade) {
  const auto session = std::make_shared<WebSocketSession>(*commons, std::move(socket), peer);
  commons->webSockets[session.get()] = session;
  session->accept(upgrade);
}

}  // namespace tactus::server::http
