#include "server/osc/udp_server.hpp"

#include "proto/arguments.hpp"
#include "proto/framing.hpp"
#include "proto/rows.hpp"
#include "server/core/song_limits.hpp"

namespace tactus::server {
namespace {

/// Then ticks get their turn, however fast packets come.
constexpr int kPacketsATurn = 32;

/// Answering one of these could start an endless exchange with another daemon, or with ourselves.
bool isOurOwn(std::string_view address) {
  for (const char* own : {"/tactus/reply", "/tactus/error", "/tactus/warning", "/tactus/pong",
                          "/tactus/beat", "/tactus/horizon"}) {
    if (address == own) return true;
  }
  return address.starts_with("/tactus/event/");
}

}  // namespace

UdpServer::UdpServer(const Services& services, const std::vector<Endpoint>& endpoints,
                     std::optional<Address> replyHost)
    : services_(services),
      replyHost_(replyHost),
      loop_(services.identity.clock, 0),
      broadcaster_(loop_, services),
      requests_(services) {
  for (const Endpoint& endpoint : endpoints) {
    UdpSocket& socket = sockets_.emplace_back(endpoint, services.identity.clock);
    socket.reportClosedPorts();
    loop_.watch(socket.fd(), [this, &socket] { drain(socket); });
  }
  services.conductor.onPublish([this](const Published& published) {
    loop_.post([this, published] { broadcaster_.update(published); });
  });
  services.conductor.onAudience([this](const Audience& audience) {
    loop_.post([this, audience] { broadcaster_.update(audience); });
  });
  thread_ = std::thread([this] { loop_.run(); });
}

UdpServer::~UdpServer() {
  loop_.stop();
  thread_.join();
}

void UdpServer::drain(UdpSocket& socket) {
  while (const auto closed = socket.nextClosedPort()) {
    if (broadcaster_.audience().subscriptions().find(*closed) == nullptr) continue;
    services_.songThread.post([&conductor = services_.conductor, peer = *closed] {
      conductor.perform([&](Transaction& tx) { tx.audience().drop(peer); });
    });
  }
  for (int count = 0; count < kPacketsATurn; ++count) {
    const auto packet = socket.receive();
    if (!packet) return;
    const Address& host = packet->from.address;
    const bool proxied = replyHost_ && replyHost_->isV6() == host.isV6() && !host.isLoopback() &&
                         services_.access.rightOf(host) == Right::kEdit;
    receive(*packet, {&socket, packet->from, packet->to, proxied ? replyHost_ : std::nullopt});
  }
}

void UdpServer::receive(const UdpPacket& packet, const Route& route) {
  if (proto::isDatagram(packet.bytes)) return answerProbe(packet, route);

  std::string address;
  try {
    osc::Packet decoded = osc::decode(packet.bytes);
    if (decoded.messages.empty()) return;
    const osc::Message& first = decoded.messages.front();
    address = first.address;
    if (isOurOwn(address)) return;
    for (const osc::Message& message : decoded.messages) {
      if (message.address == "/tactus/login") logIn(packet.from, message);
    }

    const Right right = rightOf(packet.from);
    if (right == Right::kNone) throw Access::refusal(Right::kFollow, packet.from.address);
    if (address == "/tactus/ping" && decoded.messages.size() == 1) {
      return answerPing(first, ServerTime(packet.arrival), route);
    }
    if (!requests_.put({{packet.from, right, 0, route}, std::move(decoded), packet.bytes.size()})) {
      throw Error(ErrorCode::kUnavailable, "too many requests are waiting; send them more slowly");
    }
  } catch (const osc::Malformed& error) {
    if (!isOurOwn(error.address())) refuse(route, error.address(), error);
  } catch (const Error& error) {
    refuse(route, address, error);
  }
}

void UdpServer::answerProbe(const UdpPacket& packet, const Route& route) {
  pb::Datagram datagram;
  if (!proto::parseDatagram(packet.bytes, datagram) || !datagram.has_probe()) return;
  const pb::Probe probe = datagram.probe();
  const ServerTime arrival(packet.arrival);
  // A session stands for the token that its connection gave.
  const bool known = services_.followers.probed(probe, packet.from.address, route, arrival);
  if (!known && rightOf(packet.from) == Right::kNone) return;

  const Publication& published = broadcaster_.published();
  *datagram.mutable_echo() = services_.echo(probe, arrival, published.replica.revision);
  route.send(proto::datagram(datagram));
  if (known && probe.revision() < published.replica.revision && !published.copies.empty()) {
    route.send(published.copies);
  }
}

void UdpServer::answerPing(const osc::Message& ping, ServerTime arrival, const Route& route) {
  const proto::Atoms& arguments = ping.arguments;
  if (arguments.empty() || arguments.size() > 2) {
    throw Error(ErrorCode::kInvalid, "usage: /tactus/ping TAG [PORT]");
  }
  pb::Unsubscribe named;  // Any message of one optional port would do.
  proto::readArguments({arguments.begin() + 1, arguments.end()}, named);
  const std::uint16_t port = checkedPort(named.port());
  const Audience& audience = broadcaster_.audience();
  const Route back = port != 0 ? route.withPort(port) : audience.replyRoute(route);

  const bool wideTag = std::holds_alternative<double>(arguments.front());
  proto::Atoms pong{arguments.front(), broadcaster_.clock().id()};
  broadcaster_.clock().append(arrival, pong);
  pong.emplace_back(toSeconds(loop_.now() - arrival));
  pong.emplace_back(std::int64_t{audience.subscriptions().find(back.peer) != nullptr});
  back.send(osc::encode({"/tactus/pong", std::move(pong)},
                        wideTag ? osc::Precision::kDouble : osc::Precision::kFloat));
}

Right UdpServer::rightOf(const Endpoint& sender) {
  const auto login = logins_.find(sender);
  if (login == logins_.end()) return services_.access.rightOf(sender.address);
  login->second.lastUsed = loop_.now();
  return login->second.right;
}

void UdpServer::logIn(const Endpoint& sender, const osc::Message& login) {
  const std::string token = login.arguments.empty() ? "" : proto::toText(login.arguments.front());
  const Right right = services_.access.rightOf(sender.address, token);
  if (right == services_.access.rightOf(sender.address)) return;
  logins_[sender] = {right, loop_.now()};
  if (logins_.size() <= kMaxLogins) return;
  logins_.erase(std::min_element(logins_.begin(), logins_.end(), [](auto& a, auto& b) {
    return a.second.lastUsed < b.second.lastUsed;
  }));
}

void UdpServer::refuse(const Route& route, std::string_view address, const Error& error) {
  services_.metrics.countRefusal(error.code());
  if (rightOf(route.peer) != Right::kNone) {
    return broadcaster_.audience().replyRoute(route).send(
        errorPacket(address, toString(error.code()), error.what()));
  }
  if (!limiter_.allows(route.peer.address, loop_.now())) return;
  constexpr std::size_t kLongestAddress = 32;
  route.send(errorPacket(truncated(address, kLongestAddress), toString(ErrorCode::kDenied),
                         "see access.follow, or log in with the --token"));
}

}  // namespace tactus::server
