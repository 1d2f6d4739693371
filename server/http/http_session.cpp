#include "server/http/http_session.hpp"

#include <limits>

#include <boost/asio/write.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/core/tcp_stream.hpp>
#include <boost/beast/http.hpp>
#include <boost/beast/websocket/rfc6455.hpp>

#include "lib/formats/words.hpp"
#include "server/http/web_socket_session.hpp"

namespace tactus::server::http {
namespace {

namespace wire = boost::beast::http;
using Fault = boost::system::error_code;

constexpr const char* kSocketPath = "/api/socket";
constexpr std::size_t kMaxHeaderBytes = std::size_t{16} << 10;
constexpr std::size_t kPartBytes = std::size_t{64} << 10;
/// For a whole header, for each part of a body, and for each part of a response.
constexpr std::chrono::seconds kPatience{15};
constexpr std::chrono::seconds kLingering{2};

Request requestFrom(const wire::request_header<>& head, const Endpoint& peer) {
  Request request{.peer = peer, .method = std::string(head.method_string())};
  request.setTarget(std::string(head.target()));
  for (const auto& field : head) {
    request.headers[formats::lowerCase(std::string(field.name_string()))] =
        std::string(field.value());
  }
  return request;
}

void checkBodySize(std::uint64_t bytes, std::uint64_t limit) {
  constexpr std::uint64_t kKiB = 1024;
  if (bytes <= limit) return;
  const bool large = limit >= kKiB * kKiB;
  const std::string most =
      std::to_string(limit / (large ? kKiB * kKiB : kKiB)) + (large ? " MiB" : " KiB");
  throw StatusError(Status::kTooLarge, ErrorCode::kRange,
                    limit == 0 ? "this route takes no body; send none"
                               : "the limit is " + most + " for this body; send less at a time");
}

class HttpSession : public std::enable_shared_from_this<HttpSession> {
 public:
  HttpSession(std::shared_ptr<Commons> commons, Listener::Socket socket, const Endpoint& peer)
      : commons_(std::move(commons)),
        thread_(commons_->hub.services().songThread),
        stream_(std::move(socket)),
        peer_(peer),
        stranger_(commons_->hub.services().access.rightOf(peer.address) == Right::kNone) {
    ++commons_->connections;
    if (stranger_) ++commons_->strangers;
  }

  ~HttpSession() {
    --commons_->connections;
    if (stranger_) --commons_->strangers;
  }

  void readHeader() {
    parser_.emplace();
    parser_->header_limit(kMaxHeaderBytes);
    // Each route has a limit of its own, which is not known yet.
    parser_->body_limit(std::numeric_limits<std::uint64_t>::max());
    bodyBytes_ = 0;
    part_ = std::vector<char>();
    buffer_.shrink_to_fit();
    stream_.expires_after(stranger_ ? StreamSession::kStrangerPatience : kPatience);
    wire::async_read_header(stream_, buffer_, *parser_, then(&HttpSession::admit));
  }

 private:
  using Step = void (HttpSession::*)();

  /// One type for every completion, so that each of Beast's operations is compiled once.
  struct Next {
    std::shared_ptr<HttpSession> session;
    Step step;
    void operator()(Fault fault, std::size_t /*bytes*/) const { session->proceed(fault, step); }
  };

  Next then(Step step) { return {shared_from_this(), step}; }

  void proceed(Fault fault, Step step) {
    try {
      if (!fault || fault == wire::error::need_buffer) return (this->*step)();
      if (fault == wire::error::header_limit) {
        throw StatusError(Status::kHeaderTooLarge, ErrorCode::kRange,
                          "the limit is 16 KiB of headers; send fewer");
      }
      const bool malformed = fault.category() == Fault(wire::error::bad_method).category() &&
                             fault != wire::error::end_of_stream;
      if (!malformed) return dropExchange();
      throw Error(ErrorCode::kInvalid, "this is not HTTP/1.1 (" + fault.message() +
                                           "); other protocols use the daemon's --port");
    } catch (const std::exception& refused) {
      send(commons_->router.refusal(refused));
    }
  }

  void admit() {
    const auto& head = parser_->get().base();
    const Request request = requestFrom(head, peer_);
    if (request.path == kSocketPath) return upgrade(request);
    exchange_ = commons_->router.open(request);
    checkBodySize(parser_->content_length().value_or(0), exchange_.bodyLimit);
    if (parser_->is_done() || formats::lowerCase(request.header("expect")) != "100-continue")
      return readPart();
    static constexpr std::string_view kGoOn = "HTTP/1.1 100 Continue\r\n\r\n";
    boost::asio::async_write(stream_, boost::asio::buffer(kGoOn), then(&HttpSession::readPart));
  }

  void upgrade(const Request& request) {
    commons_->router.site().check(request);
    if (!boost::beast::websocket::is_upgrade(parser_->get().base())) {
      throw Error(ErrorCode::kInvalid, "this route is a WebSocket; POST to /api/request instead");
    }
    commons_->hub.checkRoom(peer_.address);
    serveWebSocket(commons_, stream_.release_socket(), peer_, parser_->get().base());
  }

  void readPart() {
    if (parser_->is_done()) return answer();
    part_.resize(kPartBytes);
    buffer_.reserve(kPartBytes);
    parser_->get().body().data = part_.data();
    parser_->get().body().size = part_.size();
    stream_.expires_after(kPatience);
    wire::async_read(stream_, buffer_, *parser_, then(&HttpSession::takePart));
  }

  void takePart() {
    part_.resize(part_.size() - parser_->get().body().size);
    checkBodySize(bodyBytes_ += part_.size(), exchange_.bodyLimit);
    if (part_.empty()) return readPart();
    thread_.offload([this, self = shared_from_this(), respond = responder()] {
      try {
        exchange_.take({part_.data(), part_.size()});
        thread_.post([next = then(&HttpSession::readPart)] { next({}, 0); });
      } catch (const std::exception& fault) {
        respond(commons_->router.refusal(fault));
      }
    });
  }

  void answer() { std::exchange(exchange_, {}).answer(responder()); }

  /// An unfinished upload has a file to clear away, which is no work for the song's thread.
  void dropExchange() {
    if (exchange_.answer) thread_.offload([dropped = std::exchange(exchange_, {})] {});
  }

  Respond responder() {
    return [self = shared_from_this()](Response response) {
      self->thread_.post([self, response = std::move(response)] { self->send(response); });
    };
  }

  void send(const Response& response) {
    dropExchange();
    const bool forbidden = response.status == Status::kForbidden;
    if (forbidden && !commons_->hub.mayExplain(peer_.address)) return;
    const bool welcome = !stranger_ && !forbidden;
    const bool staysOpen = welcome && parser_->is_done() && parser_->keep_alive();
    const bool bodiless =
        response.status == Status::kNotModified || parser_->get().method() == wire::verb::head;
    body_ = response.body;
    out_ = {};
    out_.result(static_cast<unsigned>(response.status));
    for (const auto& [name, value] : securityHeaders()) out_.set(name, value);
    for (const auto& [name, value] : response.headers) out_.set(name, value);
    out_.set(wire::field::content_type, response.type);
    out_.content_length(body_->size());
    out_.keep_alive(staysOpen);
    if (!bodiless) out_.body() = {body_->data(), body_->size()};
    stream_.expires_after(kPatience * (1 + body_->size() / kPartBytes));
    wire::async_write(stream_, out_, then(&HttpSession::sent));
  }

  void sent() {
    body_.reset();
    if (out_.keep_alive()) return readHeader();
    Fault ignored;
    stream_.socket().shutdown(Listener::Socket::shutdown_send, ignored);
    stream_.expires_after(kLingering);
    drain();
  }

  /// Closing with input unread would reset the connection, and the refusal would be lost.
  void drain() {
    part_.resize(kMaxHeaderBytes);
    stream_.async_read_some(boost::asio::buffer(part_), then(&HttpSession::drain));
  }

  std::shared_ptr<Commons> commons_;
  Scheduler& thread_;
  boost::beast::tcp_stream stream_;
  Endpoint peer_;
  bool stranger_;
  boost::beast::flat_buffer buffer_{kPartBytes};
  std::optional<wire::request_parser<wire::buffer_body>> parser_;
  Exchange exchange_;
  std::vector<char> part_;
  std::uint64_t bodyBytes_ = 0;
  SharedBytes body_;
  wire::response<wire::span_body<const char>> out_;
};

void checkRoom(const Commons& commons, const Address& host) {
  if (commons.connections >= StreamHub::kMaxConnections) {
    throw StatusError(Status::kUnavailable, ErrorCode::kRange,
                      "the limit is " + std::to_string(StreamHub::kMaxConnections) +
                          " connections; close some first");
  }
  if (commons.strangers >= StreamHub::kMaxStrangers &&
      commons.hub.services().access.rightOf(host) == Right::kNone) {
    throw Access::refusal(Right::kFollow, host);
  }
}

/// With no room for a session, there is no waiting for the request either.
void turnAway(Listener::Socket& socket, const Response& refusal) {
  const std::string bytes = "HTTP/1.1 " + std::to_string(static_cast<unsigned>(refusal.status)) +
                            " Refused\r\nConnection: close\r\nContent-Type: " + refusal.type +
                            "\r\nContent-Length: " + std::to_string(refusal.body->size()) +
                            "\r\n\r\n" + *refusal.body;
  Fault ignored;
  socket.write_some(boost::asio::buffer(bytes), ignored);
  socket.shutdown(Listener::Socket::shutdown_send, ignored);
}

}  // namespace

void serveHttp(const std::shared_ptr<Commons>& commons, Listener::Socket socket,
               const Endpoint& peer) {
  try {
    checkRoom(*commons, peer.address);
  } catch (const Error& error) {
    const Response refusal = commons->router.refusal(error);
    if (commons->hub.mayExplain(peer.address)) turnAway(socket, refusal);
    return;
  }
  std::make_shared<HttpSession>(commons, std::move(socket), peer)->readHeader();
}

}  // namespace tactus::server::http
