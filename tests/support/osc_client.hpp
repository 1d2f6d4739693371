#pragma once

#include <deque>
#include <stdexcept>

#include <arpa/inet.h>
#include <poll.h>

#include "proto/net/udp_socket.hpp"
#include "proto/osc.hpp"
#include "proto/rows.hpp"
#include "tests/support/process.hpp"

namespace tactus::test {

/// A bundle for "at once".
inline std::string bundleOf(const std::vector<std::string>& elements) {
  std::string bytes("#bundle\0\0\0\0\0\0\0\0\1", 16);
  for (const std::string& element : elements) {
    const std::uint32_t size = htonl(element.size());
    bytes.append(reinterpret_cast<const char*>(&size), sizeof size).append(element);
  }
  return bytes;
}

struct Heard : osc::Message {
  std::string bytes;
  std::optional<osc::WallTime> timetag;
  Nanoseconds arrival;

  std::string text(std::size_t index) const { return proto::toText(arguments.at(index)); }
  double number(std::size_t index) const { return std::stod(text(index)); }
  /// The address and the arguments, with spaces between.
  std::string line() const {
    std::string all = address;
    for (const proto::Atom& atom : arguments) all.append(" ").append(proto::toText(atom));
    return all;
  }
};

/// Talks OSC to a daemon on loopback.
class OscClient {
 public:
  explicit OscClient(std::uint16_t daemonPort, const char* from = "127.0.0.1",
                     std::uint16_t port = 0)
      : socket_({Address::parse(from).value(), port}),
        daemon_{Address::parse(socket_.local().address.isV6() ? "::1" : "127.0.0.1").value(),
                daemonPort} {}

  std::int64_t port() const { return socket_.local().port; }
  void sendBytes(std::string_view bytes) const { socket_.send(bytes, daemon_); }
  void send(const std::string& command, proto::Atoms arguments = {}) const {
    sendBytes(packet(command, std::move(arguments)));
  }
  static std::string packet(const std::string& command, proto::Atoms arguments = {}) {
    return osc::encode({"/tactus/" + command, std::move(arguments)}, osc::Precision::kDouble);
  }

  /// The oldest message whose address starts with one of `prefixes`. Others are kept.
  std::optional<Heard> tryHear(const std::vector<std::string>& prefixes,
                               std::chrono::milliseconds timeout) {
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    for (std::size_t index = 0;; ++index) {
      while (index == heard_.size()) {
        if (!receive() && std::chrono::steady_clock::now() > deadline) return std::nullopt;
      }
      for (const std::string& prefix : prefixes) {
        if (!heard_[index].address.starts_with(prefix)) continue;
        Heard found = heard_[index];
        heard_.erase(heard_.begin() + static_cast<std::ptrdiff_t>(index));
        return found;
      }
    }
  }

  Heard hear(const std::string& prefix) { return must(tryHear({prefix}, kPatience)); }
  /// The next reply or refusal.
  Heard answer() { return must(tryHear({"/tactus/reply", "/tactus/error"}, kPatience)); }
  Heard ask(const std::string& command, proto::Atoms arguments = {}) {
    send(command, std::move(arguments));
    return answer();
  }

 private:
  static Heard must(const std::optional<Heard>& heard) {
    if (!heard) throw std::runtime_error("the daemon did not send what was awaited");
    return *heard;
  }

  bool receive() {
    pollfd readable{socket_.fd(), POLLIN, 0};
    poll(&readable, 1, 5);
    const auto arrived = socket_.receive();
    if (!arrived) return false;
    const osc::Packet decoded = osc::decode(arrived->bytes);
    heard_.push_back(
        {decoded.messages.at(0), std::string(arrived->bytes), decoded.time, arrived->arrival});
    return true;
  }

  UdpSocket socket_;
  Endpoint daemon_;
  std::deque<Heard> heard_;
};

}  // namespace tactus::test
