#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <sys/socket.h>

namespace tactus {

/// An IPv4 or IPv6 address; 0.0.0.0 by default. One that is IPv4 mapped into IPv6 is held as IPv4.
class Address {
 public:
  Address() = default;
  /// From 4 or 16 bytes in network order. `scope` is the interface of a link-local address.
  explicit Address(std::span<const std::uint8_t> bytes, std::uint32_t scope = 0);
  /// Numeric forms only, such as "10.0.0.1", "::1" and "fe80::1%eth0".
  static std::optional<Address> parse(std::string_view text);

  bool isV6() const { return v6_; }
  bool isAny() const { return bytes_ == decltype(bytes_){}; }
  bool isLoopback() const;
  bool isMulticast() const;
  /// The wildcard address of the same family.
  Address any() const;
  std::span<const std::uint8_t> bytes() const { return {bytes_.data(), v6_ ? 16U : 4U}; }
  std::uint32_t scope() const { return scope_; }
  std::string toString() const;

  auto operator<=>(const Address&) const = default;

 private:
  bool v6_ = false;
  std::array<std::uint8_t, 16> bytes_{};
  std::uint32_t scope_ = 0;
};

struct Endpoint {
  Address address;
  std::uint16_t port = 0;

  /// From AF_INET or AF_INET6. Asio's endpoints give theirs by data().
  static Endpoint fromSockaddr(const sockaddr* source);
  /// Returns the length used.
  socklen_t toSockaddr(sockaddr_storage& target) const;
  /// "10.0.0.1:9740" or "[::1]:9740".
  std::string toString() const;

  auto operator<=>(const Endpoint&) const = default;
};

/// A host, by name or by number, and a port.
struct HostPort {
  std::string host;
  std::uint16_t port = 0;

  /// Reads HOST, HOST:PORT, a bare IPv6 address or [IPV6]:PORT. Throws Error.
  static HostPort parse(std::string_view text, std::uint16_t defaultPort);
  /// The host's addresses, at least one. May wait for a name server. Throws Error.
  std::vector<Endpoint> resolve() const;
  std::string toString() const;
};

}  // namespace tactus
