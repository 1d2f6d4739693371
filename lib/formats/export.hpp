#pragma once

// Timing for other programs. Each format imports back to the same timing.

#include <string>
#include <string_view>

#include <tactus/meter.hpp>
#include <tactus/tempo_map.hpp>
#include <tactus/warp_map.hpp>

namespace tactus::formats {

/// For the formats that are written beat by beat. It is 35 hours at 120 BPM.
inline constexpr Beats kMaxExportBeats(1 << 18);
void checkExportLength(Beats end);

/// Where a map's export ends unless told: far enough past its last marker for a song to finish.
Beats defaultEnd(const TempoMap& tempo, const MeterMap& meters);

/// A Standard MIDI file of tempo steps that puts every beat up to `end` within 0.1 ms.
/// Throws Error where the tempo is slower than the format can say.
std::string toMidi(const TempoMap& tempo, const MeterMap& meters, Beats end);

/// A row for each marker, pin and meter, with every digit.
std::string toCsv(const TempoMap& tempo, const MeterMap& meters);
/// A row for each marker.
std::string toCsv(const WarpMap& warp, std::string_view clipName);

/// A label for each beat up to `end`, and for each marker, pin and meter.
std::string toAudacityLabels(const TempoMap& tempo, const MeterMap& meters, Beats end);
/// A label for each marker.
std::string toAudacityLabels(const WarpMap& warp);

}  // namespace tactus::formats
