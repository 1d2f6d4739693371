#include "proto/connection.hpp"

#include <cerrno>
#include <cstring>

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <tactus/error.hpp>
#include <unistd.h>

namespace tactus::proto {
namespace {

constexpr std::chrono::seconds kConnectTimeout{5};

int connectTo(const HostPort& server) {
  int fault = 0;
  for (const Endpoint& endpoint : server.resolve()) {
    sockaddr_storage address{};
    const socklen_t length = endpoint.toSockaddr(address);
    const int fd = socket(address.ss_family, SOCK_STREAM, 0);
    const timeval timeout{kConnectTimeout.count(), 0};
    const int on = 1;
    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);
    setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    if (connect(fd, reinterpret_cast<sockaddr*>(&address), length) == 0) return fd;
    fault = errno == EINPROGRESS ? ETIMEDOUT : errno;
    close(fd);
  }
  throw Error(ErrorCode::kUnavailable, "cannot reach tactusd at " + server.toString() + " (" +
                                           std::strerror(fault) +
                                           "); start it, or name another with --server");
}

}  // namespace

void throwIfRefused(const pb::Reply& reply) {
  if (!reply.has_refusal()) return;
  auto code = ErrorCode::kUnavailable;
  for (int each = 0; each < static_cast<int>(ErrorCode::kUnavailable); ++each) {
    const auto known = static_cast<ErrorCode>(each);
    if (reply.refusal().code() == toString(known)) code = known;
  }
  throw Error(code, reply.refusal().text());
}

Connection::Connection(const HostPort& server, const pb::Hello& hello)
    : server_(server.toString()), fd_(connectTo(server)) {
  try {
    pb::ClientMessage greeting;
    *greeting.mutable_hello() = hello;
    send(greeting);
    const pb::ServerMessage answer = receive(kConnectTimeout);
    throwIfRefused(answer.reply());
    welcome_ = answer.welcome();
  } catch (...) {
    close(fd_);
    throw;
  }
}

Connection::~Connection() { close(fd_); }

pb::Reply Connection::request(std::vector<pb::Command> commands) {
  pb::ClientMessage message;
  pb::Request& request = *message.mutable_request();
  request.set_id(++lastId_);
  for (pb::Command& command : commands) *request.add_commands() = std::move(command);
  send(message);
  for (;;) {
    pb::ServerMessage answer = receive();
    throwIfRefused(answer.reply());
    if (answer.reply().id() == lastId_) return std::move(*answer.mutable_reply());
  }
}

pb::Result Connection::ask(pb::Command command) {
  std::vector<pb::Command> commands;
  commands.push_back(std::move(command));
  pb::Reply reply = request(std::move(commands));
  return reply.results().empty() ? pb::Result() : std::move(*reply.mutable_results(0));
}

void Connection::send(const pb::ClientMessage& message) {
  const std::string bytes = frame(message);
  for (std::string_view rest = bytes; !rest.empty();) {
    const ssize_t sent = ::send(fd_, rest.data(), rest.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno == EINTR) continue;
    if (sent < 0) {
      throw Error(ErrorCode::kUnavailable,
                  "cannot send to tactusd at " + server_ + ": " + std::strerror(errno));
    }
    rest.remove_prefix(sent);
  }
}

pb::ServerMessage Connection::receive(std::chrono::milliseconds timeout) {
  for (;;) {
    if (const auto bytes = frames_.next()) {
      pb::ServerMessage message;
      parse(*bytes, message);
      return message;
    }
    pollfd readable{fd_, POLLIN, 0};
    if (poll(&readable, 1, static_cast<int>(timeout.count())) == 0) {
      throw Error(ErrorCode::kUnavailable, "tactusd at " + server_ + " does not answer");
    }
    char buffer[1 << 16];
    const ssize_t count = recv(fd_, buffer, sizeof buffer, MSG_DONTWAIT);
    if (count < 0 && (errno == EINTR || errno == EAGAIN)) continue;
    if (count <= 0) {
      throw Error(ErrorCode::kUnavailable, "tactusd at " + server_ + " closed the connection");
    }
    frames_.append({buffer, static_cast<std::size_t>(count)});
  }
}

}  // namespace tactus::proto
