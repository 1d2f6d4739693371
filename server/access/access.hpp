#pragma once

#include <chrono>
#include <mutex>
#include <string>
#include <vector>

#include <tactus/error.hpp>

#include "server/access/network.hpp"

namespace tactus::server {

/// Each includes the one before.
enum class Right { kNone, kFollow, kEdit };

struct HostList {
  bool loopback = false;
  bool subnets = false;  ///< Those that this host is attached to.
  std::vector<Network> networks{};

  /// Each item is "loopback", "subnets", "all", "none", an address or a CIDR block. Throws Error.
  static HostList parse(const std::vector<std::string>& items);
};

struct AccessRules {
  HostList follow{.loopback = true, .subnets = true};
  HostList edit{.loopback = true};
  std::string token;  ///< Empty if there is none.
  Right tokenGrants = Right::kEdit;
};

/// Who may do what. Thread-safe.
class Access {
 public:
  explicit Access(AccessRules rules) : rules_(std::move(rules)) {}

  Right rightOf(const Address& host) const;
  /// The greater of the host's right and the token's. Throws kDenied if a token is given and wrong.
  Right rightOf(const Address& host, std::string_view token) const;

  /// Says which setting would give `host` the right that it lacks.
  static Error refusal(Right needed, const Address& host);

 private:
  bool lists(const HostList& list, const Address& host) const;

  AccessRules rules_;
  mutable std::mutex mutex_;
  mutable std::vector<Network> attached_;
  mutable std::chrono::steady_clock::time_point attachedUntil_;
};

}  // namespace tactus::server
