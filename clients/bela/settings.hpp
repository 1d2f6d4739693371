#pragma once

#include <string>
#include <vector>

namespace tactus {
namespace bela {

constexpr int kNoPin = -1;

/// What project/tactus.txt holds, and explains.
struct Settings {
  std::string host;
  int port = 9740;
  std::string token;
  std::string name = "bela";

  std::string samples = ".";
  std::vector<std::string> play;
  int voices = 16;
  double click = 0.5;
  double latencyMs = 0;

  int pulsePin = kNoPin;
  int pulsesPerBeat = 4;
  int tapPin = kNoPin;

  /// `part` is a deck's name, or "strokes".
  bool plays(const std::string& part) const;
};

/// Reads lines of `key = value`. Throws Error, which names the line at fault.
Settings parseSettings(const std::string& text);
Settings readSettings(const std::string& path);

}  // namespace bela
}  // namespace tactus
