#pragma once

#include <functional>

#include <tactus/tempo_map.hpp>

namespace tactus {

/// BPM at a beat.
using TempoFunction = std::function<double(Beats)>;

/// A map of built-in shapes whose seconds keep within `tolerance` of those under `tempo`, from beat
/// 0 to `end`. The function may have steps and corners. It is sampled, at least 16 times a beat up
/// to 65,536 beats, so a narrower spike can go unseen.
///
/// Throws Error if the function leaves the tempo range, or needs more markers than a map holds.
TempoMap fitTempo(const TempoFunction& tempo, Beats end, SongSeconds tolerance);

}  // namespace tactus
