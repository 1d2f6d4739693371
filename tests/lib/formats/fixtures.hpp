#pragma once

// Small files in each format, built from the few parts that a test is about.

#include <string>
#include <string_view>
#include <vector>

#include "lib/formats/import.hpp"

namespace tactus::test {

/// The text of the Error that `action` throws, or "accepted".
template <typename Action>
std::string refusalOf(const Action& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "accepted";
}

/// Why `bytes` cannot be imported as a master map, or as a clip's markers.
std::string mapRefusal(const std::string& bytes, const formats::ImportOptions& options = {});
std::string warpRefusal(const std::string& bytes, const formats::ImportOptions& options = {});

inline double secondsAt(const formats::ImportedMap& imported, double beat) {
  return imported.tempo.secondsAt(Beats(beat)).value;
}
inline double secondsAt(const formats::ImportedWarp& imported, double beat) {
  return imported.warp.secondsAt(Beats(beat)).value;
}

/// "4D 54" is "MT".
std::string fromHex(std::string_view hex);
std::string gzip(std::string_view bytes);
/// With a byte-order mark.
std::string utf16(std::string_view ascii);
std::string replaced(std::string text, std::string_view from, std::string_view to);

/// Each track is its events in hexadecimal.
std::string midiFile(const std::vector<std::string>& tracks, int division = 96, int format = 1);

/// `more` is further attributes.
std::string floatEvent(double beat, double bpm, std::string_view more = "");
std::string enumEvent(double beat, int code);
/// The XML of a set as Live `version` lays it out.
std::string liveSet(int version, std::string_view tempoEvents, std::string_view meterEvents = "",
                    std::string_view tracks = "");
/// Where Live puts the value that holds before the song starts.
inline constexpr double kLiveBeginning = -63072000;

}  // namespace tactus::test
