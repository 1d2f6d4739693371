#pragma once

#include <string>

namespace tactus::audio {

/// Which sound card to open, and how.
struct CardSettings {
  /// "jack", "alsa", "pulse" or another of RtAudio's names. "auto" takes the first that works.
  std::string api = "auto";
  std::string device{};   ///< Part of its name. Empty for the default.
  std::string name{};     ///< What JACK and PulseAudio call us.
  int channels = 0;       ///< 0 is all of a JACK device's outputs, and otherwise two.
  int rate = 0;           ///< 0 is the card's own.
  int blockFrames = 256;  ///< JACK chooses for itself.
};

}  // namespace tactus::audio
