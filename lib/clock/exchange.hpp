#pragma once

#include <tactus/units.hpp>

namespace tactus {

/// The four timestamps of one answered clock probe.
struct ProbeExchange {
  LocalTime sent;
  ServerTime received;
  ServerTime replied;  ///< The same as `received` if the daemon gave only one time.
  LocalTime returned;

  /// Time spent on the network, both ways together.
  Nanoseconds roundTrip() const { return (returned - sent) - (replied - received); }
};

}  // namespace tactus
