#pragma once

#include <map>

#include <tactus/units.hpp>

#include "proto/net/address.hpp"

namespace tactus::server {

/// Rations the refusals of hosts with no right: in each second, `each` to a host, for a few hosts.
class RefusalLimiter {
 public:
  explicit RefusalLimiter(int each) : each_(each) {}

  bool allows(const Address& host, ServerTime now) {
    if (now >= windowEnd_) {
      refusals_.clear();
      windowEnd_ = now + std::chrono::seconds(1);
    }
    if (refusals_.size() == kHostsASecond && !refusals_.contains(host)) return false;
    return ++refusals_[host] <= each_;
  }

 private:
  static constexpr std::size_t kHostsASecond = 16;

  int each_;
  std::map<Address, int> refusals_;
  ServerTime windowEnd_ = ServerTime::min();
};

}  // namespace tactus::server
