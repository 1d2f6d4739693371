#pragma once

#include <vector>

#include <tactus/transport.hpp>

#include "lib/timeline/playhead.hpp"

namespace tactus {

/// Where a change lands that waits, from the start of `span`, for a multiple of `quantum`.
Crossing quantise(const Span& span, Beats quantum) noexcept;

/// The spans that carry out `pending` once `first` has started; the earliest may start along with
/// it. Sorts `pending`, and notes in it where each change now lands.
std::vector<Span> plan(const Span& first, std::vector<PendingChange>& pending);

/// Overrides the song's map from the start of `span`.
void setLive(Span& span, TempoMap byTravel) noexcept;

}  // namespace tactus
