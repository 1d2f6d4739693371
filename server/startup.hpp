#pragma once

#include <list>

#include "server/config/config.hpp"
#include "server/core/conductor.hpp"
#include "server/core/handlers.hpp"

namespace tactus::server {

/// Adds the config's targets to `audience`, and returns the sockets that they are sent from: those
/// that we listen on may be bound to loopback. Throws Error.
std::list<UdpSocket> addFixedTargets(const std::vector<FixedTarget>& targets, Audience& audience,
                                     ServerTime now);

/// Runs the config's command lines, all or none. Throws Error, quoting the line at fault.
void runStartup(const std::vector<std::string>& lines, const Handlers& handlers,
                Conductor& conductor);

/// Asks for as many file descriptors as we may have: the usual 1,024 is short of our connections.
void raiseFileLimit();

}  // namespace tactus::server
