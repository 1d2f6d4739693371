#pragma once

// The parts of the Standard MIDI File format that its reader and its writer share.

#include <cstdint>
#include <string_view>

namespace tactus::formats::midi {

inline constexpr std::string_view kHeaderChunk = "MThd";
inline constexpr std::string_view kTrackChunk = "MTrk";

inline constexpr std::uint8_t kMeta = 0xFF;
inline constexpr std::uint8_t kTrackName = 0x03;
inline constexpr std::uint8_t kMarker = 0x06;
inline constexpr std::uint8_t kEndOfTrack = 0x2F;
/// Three bytes: microseconds a quarter note, whatever the meter.
inline constexpr std::uint8_t kSetTempo = 0x51;
inline constexpr std::uint8_t kSmpteOffset = 0x54;
/// The numerator, the denominator's power of two, and two bytes for metronomes.
inline constexpr std::uint8_t kTimeSignature = 0x58;

inline constexpr int kTempoBytes = 3;
inline constexpr double kMicrosecondsPerMinute = 60e6;

/// A variable-length number has up to four bytes of seven bits; the eighth says that more follow.
inline constexpr int kMaxVariableBytes = 4;
inline constexpr int kVariableBits = 7;
inline constexpr std::uint8_t kHighBit = 0x80;

}  // namespace tactus::formats::midi
