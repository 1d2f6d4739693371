#include "server/stream/tcp_server.hpp"

#include <list>
#include <map>

#include "server/stream/tcp_session.hpp"

namespace tactus::server {

struct TcpServer::Parts {
  StreamHub& hub;
  TcpSession::Commons commons{};
  std::map<TcpSession*, std::shared_ptr<TcpSession>> sessions{};
  std::list<Listener> listeners{};

  void accept(Listener::Socket socket, const Endpoint& peer) {
    try {
      hub.checkRoom(peer.address);
    } catch (const Error& error) {
      pb::ServerMessage message;
      *message.mutable_reply() = hub.services().dispatcher.refusal(0, error);
      if (!hub.mayExplain(peer.address)) return;
      boost::system::error_code ignored;
      socket.write_some(boost::asio::buffer(proto::frame(message)), ignored);
      return;
    }
    const auto session = std::make_shared<TcpSession>(hub, std::move(socket), peer, commons);
    sessions[session.get()] = session;
    session->start();
  }
};

TcpServer::TcpServer(EventLoop& loop, StreamHub& hub, const std::vector<Endpoint>& endpoints)
    : parts_(std::make_unique<Parts>(Parts{hub})) {
  Parts& parts = *parts_;
  parts.commons.release = [&parts](TcpSession& session) { parts.sessions.erase(&session); };
  for (const Endpoint& endpoint : endpoints) {
    parts.listeners.emplace_back(loop, endpoint, "--port", [&parts](auto socket, const auto& peer) {
      parts.accept(std::move(socket), peer);
    });
  }
}

TcpServer::~TcpServer() = default;

}  // namespace tactus::server
