#pragma once

// What a timeline accepts. Each check throws an Error that names the limit.
// C++11, and right under -ffast-math: Bela compiles this.

#include <cstddef>

#include <tactus/units.hpp>

namespace tactus {

constexpr double kSecondsPerMinute = 60;

constexpr double kDefaultBpm = 120;
constexpr double kMinBpm = 1;
constexpr double kMaxBpm = 999;
/// Beats lie within plus or minus this.
constexpr double kMaxBeat = 1e9;
/// The shortest loop, quantum or subdivision, in beats.
constexpr double kMinInterval = 1.0 / 1024;
/// Of each kind, in one map.
constexpr std::size_t kMaxMarkers = 250000;

/// Like std::isfinite, which -ffast-math turns into `true`.
bool isFinite(double number) noexcept;

/// `what` starts the refusal's text, as in "the gain".
void checkFinite(double number, const char* what);
void checkTempo(double bpm);
void checkBeat(Beats beat);
/// For the length of a loop, a quantum or a subdivision.
void checkInterval(Beats length, const char* what);
void checkMarkerCount(std::size_t count);

}  // namespace tactus
