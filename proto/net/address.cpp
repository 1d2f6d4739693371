#include "proto/net/address.hpp"

#include <algorithm>
#include <charconv>
#include <cstring>
#include <memory>

#include <arpa/inet.h>
#include <netdb.h>
#include <netinet/in.h>
#include <tactus/error.hpp>

namespace tactus {
namespace {

constexpr std::array<std::uint8_t, 12> kMappedPrefix{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xff};

template <typename Raw>
std::span<const std::uint8_t> bytesOf(const Raw& raw) {
  return {reinterpret_cast<const std::uint8_t*>(&raw), sizeof raw};
}

/// Appends to `found`, and returns getaddrinfo's status.
int lookUp(const std::string& host, int flags, std::vector<Endpoint>& found) {
  addrinfo hints{};
  hints.ai_flags = flags;
  hints.ai_socktype = SOCK_DGRAM;
  addrinfo* list = nullptr;
  if (const int status = getaddrinfo(host.c_str(), nullptr, &hints, &list)) return status;
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(list, freeaddrinfo);
  for (const addrinfo* entry = list; entry != nullptr; entry = entry->ai_next) {
    const Endpoint endpoint = Endpoint::fromSockaddr(entry->ai_addr);
    if (std::ranges::find(found, endpoint) == found.end()) found.push_back(endpoint);
  }
  return 0;
}

[[noreturn]] void refuse(std::string_view text) {
  throw Error(ErrorCode::kInvalid, "'" + std::string(text) +
                                       "' is not an address. Write HOST, HOST:PORT or "
                                       "[IPV6]:PORT, with a port from 1 to 65535.");
}

}  // namespace

Address::Address(std::span<const std::uint8_t> bytes, std::uint32_t scope) {
  if (bytes.size() == bytes_.size() &&
      std::ranges::equal(bytes.first(kMappedPrefix.size()), kMappedPrefix)) {
    bytes = bytes.subspan(kMappedPrefix.size());
  }
  v6_ = bytes.size() == bytes_.size();
  scope_ = v6_ ? scope : 0;
  std::copy_n(bytes.begin(), std::min(bytes.size(), bytes_.size()), bytes_.begin());
}

std::optional<Address> Address::parse(std::string_view text) {
  const std::string host(text);
  if (host.find('\0') != std::string::npos) return std::nullopt;
  // getaddrinfo would also take "10.1" and "0x7f000001", which are more likely slips.
  if (in_addr v4{}; inet_pton(AF_INET, host.c_str(), &v4) == 1) return Address(bytesOf(v4));
  std::vector<Endpoint> found;
  if (host.find(':') == std::string::npos || lookUp(host, AI_NUMERICHOST, found) != 0) {
    return std::nullopt;
  }
  return found.front().address;
}

bool Address::isLoopback() const {
  return v6_ ? std::ranges::equal(bytes_, bytesOf(in6addr_loopback)) : bytes_[0] == IN_LOOPBACKNET;
}

bool Address::isMulticast() const { return v6_ ? bytes_[0] == 0xff : (bytes_[0] & 0xf0) == 0xe0; }

Address Address::any() const { return v6_ ? Address(bytesOf(in6addr_any)) : Address(); }

std::string Address::toString() const {
  std::array<char, INET6_ADDRSTRLEN> text{};
  inet_ntop(v6_ ? AF_INET6 : AF_INET, bytes_.data(), text.data(), text.size());
  return text.data() + (scope_ == 0 ? "" : "%" + std::to_string(scope_));
}

Endpoint Endpoint::fromSockaddr(const sockaddr* source) {
  if (source->sa_family == AF_INET6) {
    sockaddr_in6 v6{};
    std::memcpy(&v6, source, sizeof v6);
    return {Address(bytesOf(v6.sin6_addr), v6.sin6_scope_id), ntohs(v6.sin6_port)};
  }
  sockaddr_in v4{};
  std::memcpy(&v4, source, sizeof v4);
  return {Address(bytesOf(v4.sin_addr)), ntohs(v4.sin_port)};
}

socklen_t Endpoint::toSockaddr(sockaddr_storage& target) const {
  if (address.isV6()) {
    sockaddr_in6 v6{};
    v6.sin6_family = AF_INET6;
    v6.sin6_port = htons(port);
    v6.sin6_scope_id = address.scope();
    std::memcpy(&v6.sin6_addr, address.bytes().data(), sizeof v6.sin6_addr);
    std::memcpy(&target, &v6, sizeof v6);
    return sizeof v6;
  }
  sockaddr_in v4{};
  v4.sin_family = AF_INET;
  v4.sin_port = htons(port);
  std::memcpy(&v4.sin_addr, address.bytes().data(), sizeof v4.sin_addr);
  std::memcpy(&target, &v4, sizeof v4);
  return sizeof v4;
}

std::string Endpoint::toString() const { return HostPort{address.toString(), port}.toString(); }

HostPort HostPort::parse(std::string_view text, std::uint16_t defaultPort) {
  std::string_view host = text;
  std::string_view rest;
  if (text.starts_with('[')) {
    const std::size_t close = text.find(']');
    if (close == std::string_view::npos) refuse(text);
    host = text.substr(1, close - 1);
    rest = text.substr(close + 1);
  } else if (std::ranges::count(text, ':') == 1) {
    host = text.substr(0, text.find(':'));
    rest = text.substr(host.size());
  }
  if (host.empty() || (host.find(':') != std::string_view::npos && !Address::parse(host))) {
    refuse(text);
  }
  if (rest.empty()) return {std::string(host), defaultPort};

  std::uint16_t port = 0;
  const char* end = rest.data() + rest.size();
  if (rest.front() != ':' || std::from_chars(rest.data() + 1, end, port).ptr != end || port == 0) {
    refuse(text);
  }
  return {std::string(host), port};
}

std::vector<Endpoint> HostPort::resolve() const {
  std::vector<Endpoint> found;
  if (const int status = lookUp(host, 0, found)) {
    throw Error(ErrorCode::kUnavailable, "Cannot find the host '" + host + "' (" +
                                             gai_strerror(status) +
                                             "). Check its name, or give its address.");
  }
  for (Endpoint& endpoint : found) endpoint.port = port;
  return found;
}

std::string HostPort::toString() const {
  const bool v6 = host.find(':') != std::string::npos;
  return (v6 ? "[" + host + "]" : host) + ":" + std::to_string(port);
}

}  // namespace tactus
