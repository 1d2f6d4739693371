#pragma once

#include <cstdint>
#include <stop_token>
#include <vector>

#include "lib/stretch/source.hpp"

namespace tactus::stretch {

/// The start of an attack.
struct Transient {
  std::int64_t frame = 0;
  float strength = 0;  ///< 0 to 1: from barely a change to a hit out of silence.
};

/// The source's attacks, in order and at least 20 ms apart. Ignores the loop. Thread-safe.
/// Returns early, with only some of them, once `stop` is requested.
std::vector<Transient> findTransients(const Source& source, const std::stop_token& stop = {});

}  // namespace tactus::stretch
