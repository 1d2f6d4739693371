#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <stop_token>
#include <vector>

#include "lib/stretch/source.hpp"
#include "lib/stretch/transients.hpp"

namespace tactus::stretch {

/// What is learnt from a whole clip ahead of playing it. Immutable once made.
struct Analysis {
  std::vector<Transient> transients;

  /// The memory it holds.
  std::size_t bytes() const;
};

/// Analyses the audio, ignoring its loop. Slow: call it off the audio thread; thread-safe.
/// Returns null if `stop` was requested.
std::shared_ptr<const Analysis> analyse(const Source& source, const std::stop_token& stop = {});

}  // namespace tactus::stretch
