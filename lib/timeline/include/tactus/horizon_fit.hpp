#pragma once

#include <tactus/horizon.hpp>
#include <tactus/timeline.hpp>

namespace tactus {

constexpr Nanoseconds kHorizonLength = std::chrono::seconds(4);

/// The timeline from `from` on, good to 10 microseconds even with the coefficients, and the
/// fractions of each start time and beat, rounded to float32. If the pieces run out, it ends before
/// `length` is up.
Horizon fitHorizon(const Timeline& timeline, ServerTime from,
                   Nanoseconds length = kHorizonLength) noexcept;

}  // namespace tactus
