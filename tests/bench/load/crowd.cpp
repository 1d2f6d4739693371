#include "tests/bench/load/crowd.hpp"

#include <algorithm>
#include <stdexcept>
#include <system_error>

#include <sys/epoll.h>
#include <tactus/tactus.pb.h>
#include <unistd.h>

#include "proto/osc.hpp"

namespace tactus::test {
namespace {

using namespace std::chrono_literals;

constexpr Nanoseconds kLongestChange = 10s;
/// Probes that fell due longer ago than this, while the crowd was not run, are skipped.
constexpr Nanoseconds kProbeBacklog = 10ms;

int checked(int result, const char* call) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), call);
  return result;
}

Endpoint loopback() { return HostPort{"127.0.0.1", 0}.resolve().front(); }

}  // namespace

Crowd::Crowd() : epoll_(checked(epoll_create1(EPOLL_CLOEXEC), "epoll_create1")) {}

Crowd::~Crowd() {
  for (const Member* follower : followers_) close(follower->tcp);
  close(epoll_);
}

Crowd::Member& Crowd::addMember() {
  Member& member = members_.emplace_back(loopback());
  watch(member.udp.fd(), false);
  return member;
}

void Crowd::watch(int fd, bool isTcp) {
  epoll_event event{EPOLLIN, {.u64 = (members_.size() - 1) * 2 + (isTcp ? 1 : 0)}};
  checked(epoll_ctl(epoll_, EPOLL_CTL_ADD, fd, &event), "epoll_ctl");
}

void Crowd::addFollower(const Endpoint& server) {
  Member& member = addMember();
  member.tcp = checked(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0), "socket");
  followers_.push_back(&member);
  sockaddr_storage address{};
  const socklen_t size = server.toSockaddr(address);
  checked(connect(member.tcp, reinterpret_cast<sockaddr*>(&address), size), "connect");
  watch(member.tcp, true);
}

Endpoint Crowd::addSubscriber() { return addMember().udp.local(); }

void Crowd::join(const Endpoint& server, Nanoseconds interval) {
  pb::ClientMessage message;
  message.mutable_hello()->set_follow(true);
  const std::string hello = proto::frame(message);
  for (Member& member : members_) {
    if (member.tcp < 0) {
      member.udp.send(osc::encode({"/tactus/subscribe", {}}), server);
    } else {
      checked(send(member.tcp, hello.data(), hello.size(), MSG_NOSIGNAL), "send");
    }
    runUntil(clock_.now() + 500us);
  }
  server_ = server;
  probeInterval_ = interval;
  nextProbe_ = clock_.now();
}

void Crowd::runUntil(Nanoseconds time) {
  while (clock_.now() < time) step(time);
}

Nanoseconds Crowd::timeChange(std::uint64_t revision, const std::function<void()>& make) {
  change_ = {revision};
  waiting_ = members_.size();
  const Nanoseconds start = clock_.now();
  make();
  while (waiting_ > 0) {
    step(start + kLongestChange);
    if (clock_.now() < start + kLongestChange) continue;
    throw std::runtime_error("A change never reached " + std::to_string(waiting_) + " clients.");
  }
  return clock_.now() - start;
}

void Crowd::step(Nanoseconds until) {
  const Nanoseconds now = clock_.now();
  nextProbe_ = std::max(nextProbe_, now - kProbeBacklog);
  while (nextProbe_ <= now) {
    probe(*followers_[probes_++ % followers_.size()]);
    nextProbe_ += std::max(probeInterval_, leastProbeInterval_) / followers_.size();
  }
  const auto wait = std::chrono::ceil<std::chrono::milliseconds>(std::min(until, nextProbe_) - now);
  std::array<epoll_event, 64> events{};
  const int count = epoll_wait(epoll_, events.data(), events.size(), std::max(wait, 0ms).count());
  for (int i = 0; i < count; ++i) {
    Member& member = members_[events[i].data.u64 / 2];
    if (events[i].data.u64 % 2 == 1) {
      readStream(member);
    } else if (const auto packet = member.udp.receive()) {
      readPacket(member, packet->bytes);
    }
  }
}

void Crowd::probe(Member& member) {
  pb::Datagram datagram;
  pb::Probe& probe = *datagram.mutable_probe();
  probe.set_session(member.session);
  probe.set_revision(member.revision);
  probe.set_tag(clock_.now().count());
  probe.mutable_quality()->set_state(pb::Quality::LOCKED);
  member.udp.send(proto::datagram(datagram), server_);
}

void Crowd::readStream(Member& member) {
  std::array<char, 4096> buffer;
  const ssize_t size = recv(member.tcp, buffer.data(), buffer.size(), 0);
  if (size <= 0) throw std::runtime_error("A follower was disconnected.");
  member.frames.append({buffer.data(), static_cast<std::size_t>(size)});
  while (const auto frame = member.frames.next()) {
    pb::ServerMessage message;
    proto::parse(*frame, message);
    if (message.has_welcome()) member.session = message.welcome().session();
    if (!message.has_update()) continue;
    if (change_.frame.empty() && message.update().revision() == change_.revision) {
      change_.frame = proto::frame(message);
    }
    reach(member, message.update().revision());
  }
}

void Crowd::readPacket(Member& member, std::string_view packet) {
  if (pb::Datagram datagram; proto::parseDatagram(packet, datagram)) {
    if (datagram.has_echo()) {
      ++echoes_;
      leastProbeInterval_ = Nanoseconds(datagram.echo().min_interval_ns());
    }
    for (const pb::Update& update : datagram.copies().updates()) reach(member, update.revision());
    return;
  }
  if (member.revision >= change_.revision) return;
  const osc::Message message = osc::decode(packet).messages.at(0);
  const bool isHorizon = message.address == "/tactus/horizon";
  if (!isHorizon && !message.address.starts_with("/tactus/event/")) return;
  const std::uint64_t revision = std::get<std::int64_t>(message.arguments.at(isHorizon ? 1 : 0));
  if (&member == &members_.back() && revision == change_.revision) {
    change_.packets.emplace_back(packet);
  }
  if (isHorizon) reach(member, revision);
}

void Crowd::reach(Member& member, std::uint64_t revision) {
  if (member.revision < change_.revision && revision >= change_.revision) --waiting_;
  member.revision = std::max(member.revision, revision);
}

}  // namespace tactus::test
