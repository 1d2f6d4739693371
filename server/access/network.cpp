#include "server/access/network.hpp"

#include <algorithm>
#include <bit>
#include <charconv>

#include <ifaddrs.h>
#include <net/if.h>
#include <tactus/error.hpp>

#include "lib/song/names.hpp"

namespace tactus::server {

Network Network::parse(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (const auto address = Address::parse(text.substr(0, slash))) {
    const int bits = static_cast<int>(address->bytes().size()) * 8;
    if (slash == std::string_view::npos) return {*address, bits};
    int prefix = -1;
    const char* end = text.data() + text.size();
    const bool whole = std::from_chars(text.data() + slash + 1, end, prefix).ptr == end;
    if (whole && prefix >= 0 && prefix <= bits) return {*address, prefix};
  }
  throw Error(ErrorCode::kInvalid,
              quote(text) + " is not an address or a block such as 10.0.0.0/24");
}

bool Network::contains(const Address& host) const {
  if (host.isV6() != address.isV6()) return false;
  for (int bit = 0; bit < prefix; bit += 8) {
    const int differing = host.bytes()[bit / 8] ^ address.bytes()[bit / 8];
    if (differing >> std::max(0, 8 - (prefix - bit)) != 0) return false;
  }
  return true;
}

std::vector<Network> attachedNetworks() {
  std::vector<Network> networks;
  ifaddrs* interfaces = nullptr;
  if (getifaddrs(&interfaces) != 0) return networks;
  for (const ifaddrs* each = interfaces; each != nullptr; each = each->ifa_next) {
    if (each->ifa_addr == nullptr || each->ifa_netmask == nullptr) continue;
    const int family = each->ifa_addr->sa_family;
    if ((family != AF_INET && family != AF_INET6) || (each->ifa_flags & IFF_UP) == 0) continue;
    const Address mask = Endpoint::fromSockaddr(each->ifa_netmask).address;
    int prefix = 0;
    for (const std::uint8_t byte : mask.bytes()) prefix += std::popcount(byte);
    networks.push_back({Endpoint::fromSockaddr(each->ifa_addr).address, prefix});
  }
  freeifaddrs(interfaces);
  return networks;
}

}  // namespace tactus::server
