#pragma once

#include <cstdint>
#include <string>

namespace tactus {
namespace stretch {

enum class Mode : std::uint8_t { kAuto, kRepitch, kRing, kWsola, kPsola, kBeats, kVocoder };

constexpr Mode kModes[] = {Mode::kAuto,  Mode::kRepitch, Mode::kRing,   Mode::kWsola,
                           Mode::kPsola, Mode::kBeats,   Mode::kVocoder};

/// The word that users type.
inline const char* nameOf(Mode mode) {
  static const char* const kNames[] = {"auto",  "repitch", "ring",   "wsola",
                                       "psola", "beats",   "vocoder"};
  return kNames[static_cast<int>(mode)];
}

/// Throws tactus::Error, listing the modes, if `name` is none of them.
Mode modeNamed(const std::string& name);

}  // namespace stretch
}  // namespace tactus
