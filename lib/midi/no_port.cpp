#include <tactus/error.hpp>

#include "lib/midi/port.hpp"

namespace tactus::midi {

ClockSequence::Send openPort(const std::string&, const std::string&) {
  throw Error(ErrorCode::kUnavailable, "this build has no MIDI; build with -DTACTUS_MIDI=ON");
}

}  // namespace tactus::midi
