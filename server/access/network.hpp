#pragma once

#include <string_view>
#include <vector>

#include "proto/net/address.hpp"

namespace tactus::server {

/// A CIDR block.
struct Network {
  Address address;
  int prefix = 0;

  /// Reads "10.0.0.0/24", or one address. Throws Error.
  static Network parse(std::string_view text);
  bool contains(const Address& host) const;
};

/// The subnets that this host's interfaces are on now.
std::vector<Network> attachedNetworks();

}  // namespace tactus::server
