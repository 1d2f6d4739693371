#pragma once

#include <stop_token>
#include <vector>

#include "lib/stretch/dsp/frames.hpp"
#include "lib/stretch/transients.hpp"

namespace tactus::stretch {

/// An attack is whatever is new in the spectrum from just before a transient until a little after
/// it, or until the next one starts. It fades in and out within that time.
constexpr double kAttackLeadSeconds = 0.003;
constexpr double kAttackSeconds = 0.03;

/// Subtracts every attack from `audio`, which holds a copy of the source.
void removeAttacks(const Source& source, const std::vector<Transient>& transients, Output audio,
                   const std::stop_token& stop);

}  // namespace tactus::stretch
