#pragma once

#include "proto/connection.hpp"
#include "proto/replica.hpp"
#include "tests/support/daemon.hpp"

namespace tactus::test {

/// The daemon's own timeline. It shares the test's clocks, so nothing need be estimated.
inline Timeline timelineOf(const Daemon& daemon) {
  pb::Hello hello;
  hello.set_follow(true);
  proto::Connection connection({"127.0.0.1", daemon.port()}, hello);
  return proto::Replica::from(connection.receive().snapshot()).timeline;
}

}  // namespace tactus::test
