#pragma once

// What the daemon says over OSC. docs/osc.md describes each message.

#include <string>
#include <vector>

#include <tactus/horizon.hpp>
#include <tactus/ticks.hpp>

#include "proto/command_table.hpp"
#include "proto/osc.hpp"
#include "server/core/identity.hpp"
#include "server/core/publication.hpp"

namespace tactus::server {

/// The daemon's clock in numbers small enough for Pd's float32.
class OscClock {
 public:
  explicit OscClock(const Identity& identity);

  std::int64_t id() const { return id_; }
  /// Appends whole seconds and a fraction.
  void append(ServerTime time, proto::Atoms& atoms) const;

 private:
  ServerTime origin_;
  std::int64_t id_;
};

/// One packet, or a list's numbered pages.
std::vector<std::string> replyPackets(const proto::CommandSpec& spec, const pb::Result& result,
                                      osc::Precision precision);
std::string errorPacket(std::string_view address, const std::string& code, const std::string& text);

osc::Message eventMessage(const pb::Change& change, std::uint64_t revision);
osc::Message tickMessage(const Tick& tick, const MeterMap& meters);
osc::Message horizonMessage(const Horizon& horizon, const proto::Replica& replica,
                            const OscClock& clock, ServerTime now);

}  // namespace tactus::server
