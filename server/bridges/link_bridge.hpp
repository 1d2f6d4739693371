#pragma once

#include <variant>

#include "server/bridges/link_roles.hpp"
#include "server/config/config.hpp"
#include "server/core/services.hpp"

namespace tactus::server {

/// The `link` commands. Until one asks for it, Link is not started and sends nothing.
class LinkBridge {
 public:
  LinkBridge(const Services& services, Handlers& handlers, const LinkSettings& settings);

 private:
  using Role = std::variant<std::monostate, LinkLeader, LinkFollower>;

  void take(const Role& role);
  void step();

  const Services& services_;
  std::shared_ptr<LinkSession> link_;
  Role role_;
  std::unique_ptr<Alarm> alarm_;
};

}  // namespace tactus::server
