#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace tactus::formats::midi {

/// A tempo or a time signature.
struct TimingEvent {
  std::uint64_t tick;
  std::size_t offset;
  std::uint8_t type;
  std::string_view data;
};

struct TrackEvents {
  std::string name;
  std::vector<TimingEvent> timing;
  std::size_t notes = 0;
  std::size_t markers = 0;
  bool hasSmpteOffset = false;
};

struct File {
  /// In format 2 each track is a piece of its own; otherwise they play together.
  bool separatePieces = false;
  /// One of these is 0.
  int ticksPerQuarter = 0;
  double ticksPerSecond = 0;
  std::vector<TrackEvents> tracks;
};

/// Walks every event of every track. The result points into `bytes`.
File parse(std::string_view bytes);

std::uint32_t bigEndian(std::string_view bytes);

}  // namespace tactus::formats::midi
