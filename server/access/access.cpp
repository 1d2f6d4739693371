#include "server/access/access.hpp"

#include <algorithm>

#include <openssl/crypto.h>
#include <openssl/sha.h>

namespace tactus::server {
namespace {

/// Interfaces come and go, as when a cable is plugged in.
constexpr std::chrono::seconds kSubnetsLast{2};

// Digests are compared, so that the time taken tells neither the token's bytes nor its length.
bool sameSecret(std::string_view given, std::string_view secret) {
  const auto digest = [](std::string_view text) {
    std::array<unsigned char, SHA256_DIGEST_LENGTH> bytes{};
    SHA256(reinterpret_cast<const unsigned char*>(text.data()), text.size(), bytes.data());
    return bytes;
  };
  return CRYPTO_memcmp(digest(given).data(), digest(secret).data(), SHA256_DIGEST_LENGTH) == 0;
}

bool anyContains(const std::vector<Network>& networks, const Address& host) {
  return std::any_of(networks.begin(), networks.end(),
                     [&](const Network& network) { return network.contains(host); });
}

}  // namespace

HostList HostList::parse(const std::vector<std::string>& items) {
  HostList list;
  for (const std::string& item : items) {
    if (item == "loopback") {
      list.loopback = true;
    } else if (item == "subnets") {
      list.subnets = true;
    } else if (item == "all") {
      list.networks.push_back(Network::parse("0.0.0.0/0"));
      list.networks.push_back(Network::parse("::/0"));
    } else if (item != "none") {
      list.networks.push_back(Network::parse(item));
    }
  }
  return list;
}

Right Access::rightOf(const Address& host) const {
  if (lists(rules_.edit, host)) return Right::kEdit;
  return lists(rules_.follow, host) ? Right::kFollow : Right::kNone;
}

Right Access::rightOf(const Address& host, std::string_view token) const {
  if (token.empty() || rules_.token.empty()) return rightOf(host);
  if (!sameSecret(token, rules_.token)) {
    throw Error(ErrorCode::kDenied, "the token is wrong; give the daemon's --token");
  }
  return std::max(rightOf(host), rules_.tokenGrants);
}

Error Access::refusal(Right needed, const Address& host) {
  const std::string right = needed == Right::kEdit ? "edit" : "follow";
  return {ErrorCode::kDenied, host.toString() + " may not " + right + "; add it to access." +
                                  right + " (--" + right + "), or give the --token"};
}

bool Access::lists(const HostList& list, const Address& host) const {
  if (anyContains(list.networks, host)) return true;
  if (host.isLoopback()) return list.loopback || list.subnets;
  if (!list.subnets) return false;

  const std::scoped_lock lock(mutex_);
  if (const auto now = std::chrono::steady_clock::now(); now >= attachedUntil_) {
    attached_ = attachedNetworks();
    attachedUntil_ = now + kSubnetsLast;
  }
  return anyContains(attached_, host);
}

}  // namespace tactus::server
