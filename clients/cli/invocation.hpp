#pragma once

#include <optional>
#include <string>
#include <vector>

#include "proto/connection.hpp"

namespace tactus::cli {

/// The command line: the flags that all commands share, and the words that are left.
struct Invocation {
  HostPort server{"localhost", proto::kDefaultPort};
  std::string token;
  bool json = false;
  std::optional<std::string> expectedRevision;
  std::vector<std::string> words;

  /// The flags may stand anywhere before a "--", and beat TACTUS_SERVER and TACTUS_TOKEN. Negative
  /// numbers are words. Throws Error.
  static Invocation parse(std::vector<std::string> arguments);

  proto::Connection connect() const;
  /// Sends one command, guarded by --expect, and prints its warnings. Throws Error.
  pb::Result send(proto::Connection& connection, pb::Command command) const;
};

}  // namespace tactus::cli
