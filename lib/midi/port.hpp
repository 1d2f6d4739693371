#pragma once

#include <string>

#include "lib/midi/clock_sequence.hpp"

namespace tactus::midi {

/// Opens a MIDI output, which closes with the last copy of what is returned.
///
/// `choice` is "alsa" or "jack" for a port of our own, named `clientName`:clock. With ":TEXT" after
/// it, that is connected to the first port whose name holds the text. Throws Error.
ClockSequence::Send openPort(const std::string& choice, const std::string& clientName);

}  // namespace tactus::midi
