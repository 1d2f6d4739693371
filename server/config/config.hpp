#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include <tactus/transport.hpp>

#include "proto/framing.hpp"
#include "proto/net/host_clock.hpp"
#include "server/access/access.hpp"
#include "server/core/audience.hpp"

namespace tactus::server {

/// An OSC listener that needs no subscription.
struct FixedTarget {
  HostPort to;
  Feed feed;
  int hops = 1;           ///< For multicast.
  std::string interface;  ///< For multicast; empty to follow the routing table.
};

struct LinkSettings {
  std::string role = "off";   ///< At the start: off, lead or follow.
  bool acceptsTempo = false;  ///< While leading, whether a peer may change our tempo.
};

struct Config {
  std::filesystem::path state;  ///< Empty: nothing is saved.
  std::filesystem::path media = ".";
  std::vector<std::string> listen{"loopback"};
  std::uint16_t port = proto::kDefaultPort;
  std::uint16_t httpPort = proto::kDefaultPort + 1;  ///< 0: none.
  std::vector<std::string> httpNames;                ///< Host names that the HTTP port answers to.
  std::string audio = "none";
  std::string device;      ///< Part of the sound card's name; empty for the default.
  Nanoseconds latency{0};  ///< After the sound card.
  ClockKind clock = ClockKind::kMonotonic;
  Nanoseconds lookAhead = Transport::kDefaultLookAhead;
  std::string logLevel = "info";
  std::string midi = "none";  ///< Where MIDI clock goes.
  Nanoseconds midiLatency{0};
  LinkSettings link;
  AccessRules access;
  std::optional<Address> replyHost;
  std::vector<FixedTarget> targets;
  /// Command lines that make the song, if there is none stored.
  std::vector<std::string> startup;

  /// The addresses that `listen` stands for, at `listenPort`.
  std::vector<Endpoint> endpoints(std::uint16_t listenPort) const;
};

/// Flags beat TACTUS_* variables, which beat the file. Returns nothing once it has answered --help
/// or --version. Throws Error, naming the flag, the variable or the line at fault.
std::optional<Config> readConfig(int argc, const char* const* argv);

}  // namespace tactus::server
