#pragma once

#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include "clients/cpp/session.hpp"
#include "lib/audio/output/card_settings.hpp"

namespace tactus::player {

struct Options {
  SessionOptions session;
  audio::CardSettings card;
  std::vector<std::string> decks;
  Nanoseconds latency{0};
  std::filesystem::path cache;
  std::string midi = "none";  ///< Where MIDI clock goes.
  Nanoseconds midiLatency{0};
};

/// From the flags, or else the TACTUS_* variables. After printing help or a mistake, it gives the
/// status to exit with instead.
std::variant<Options, int> parseOptions(int argc, const char* const* argv);

}  // namespace tactus::player
