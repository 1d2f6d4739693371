#pragma once

#include <list>
#include <map>
#include <thread>

#include "server/access/refusal_limiter.hpp"
#include "server/core/services.hpp"
#include "server/osc/broadcaster.hpp"
#include "server/osc/osc_requests.hpp"
#include "server/runtime/event_loop.hpp"

namespace tactus::server {

/// The UDP port, and the timing thread that serves it. That thread answers probes and sends ticks
/// from published copies of the state, so nothing that the song's thread does can delay them.
class UdpServer {
 public:
  /// Binds, and starts the thread. Throws Error. The ports that editors name are on `replyHost`, if
  /// there is one.
  UdpServer(const Services& services, const std::vector<Endpoint>& endpoints,
            std::optional<Address> replyHost);
  ~UdpServer();

 private:
  /// The most senders that can be logged in; the longest idle makes way.
  static constexpr std::size_t kMaxLogins = 4096;

  struct Login {
    Right right;
    ServerTime lastUsed;
  };

  void drain(UdpSocket& socket);
  void receive(const UdpPacket& packet, const Route& route);
  void answerProbe(const UdpPacket& packet, const Route& route);
  void answerPing(const osc::Message& ping, ServerTime arrival, const Route& route);
  Right rightOf(const Endpoint& sender);
  void logIn(const Endpoint& sender, const osc::Message& login);
  void refuse(const Route& route, std::string_view address, const Error& error);

  const Services& services_;
  std::optional<Address> replyHost_;
  std::list<UdpSocket> sockets_;
  EventLoop loop_;
  Broadcaster broadcaster_;
  OscRequests requests_;
  RefusalLimiter limiter_{1};  ///< A sender's address may be forged.
  std::map<Endpoint, Login> logins_;
  std::thread thread_;
};

}  // namespace tactus::server
