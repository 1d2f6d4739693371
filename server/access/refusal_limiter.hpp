#pragma once

#include <set>

#include <tactus/units.hpp>

#include "proto/net/address.hpp"

namespace tactus::server {

/// Rations refusals by UDP, whose senders' addresses may be forged: in each second, one to a host
/// and a few in all.
class RefusalLimiter {
 public:
  bool allows(const Address& host, ServerTime now) {
    if (now >= windowEnd_) {
      refused_.clear();
      windowEnd_ = now + std::chrono::seconds(1);
    }
    return refused_.size() < kHostsASecond && refused_.insert(host).second;
  }

 private:
  static constexpr std::size_t kHostsASecond = 16;

  std::set<Address> refused_;
  ServerTime windowEnd_ = ServerTime::min();
};

}  // namespace tactus::server
