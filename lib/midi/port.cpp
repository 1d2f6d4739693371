#include "lib/midi/port.hpp"

#include <memory>

#include <RtMidi.h>
#include <tactus/error.hpp>

namespace tactus::midi {
namespace {

constexpr const char* kPortName = "clock";

void connect(RtMidiOut& out, const std::string& wanted) {
  std::string names;
  for (unsigned index = 0; index < out.getPortCount(); ++index) {
    const std::string name = out.getPortName(index);
    if (name.find(wanted) != std::string::npos) return out.openPort(index, kPortName);
    names += (names.empty() ? "" : ", ") + name;
  }
  throw Error(ErrorCode::kNotFound, "no MIDI port's name holds '" + wanted + "'; " +
                                        (names.empty() ? "there are none" : "there are " + names));
}

}  // namespace

ClockSequence::Send openPort(const std::string& choice, const std::string& clientName) {
  const std::size_t colon = choice.find(':');
  const std::string apiName = choice.substr(0, colon);
  const RtMidi::Api api = RtMidi::getCompiledApiByName(apiName);
  if (api == RtMidi::UNSPECIFIED) {
    throw Error(ErrorCode::kInvalid,
                "--midi takes alsa or jack, and then perhaps :PORT, not '" + choice + "'");
  }
  try {
    const auto out = std::make_shared<RtMidiOut>(api, clientName);
    // RtMidi only warns when there is no JACK server, and would then send into nothing.
    std::string fault;
    out->setErrorCallback([](RtMidiError::Type, const std::string& text,
                             void* into) { *static_cast<std::string*>(into) = text; },
                          &fault);
    if (colon == std::string::npos) {
      out->openVirtualPort(kPortName);
    } else {
      connect(*out, choice.substr(colon + 1));
    }
    out->setErrorCallback([](RtMidiError::Type, const std::string&, void*) {});
    if (!fault.empty()) throw RtMidiError(fault);
    return [out](const Message& message) { out->sendMessage(&message); };
  } catch (const RtMidiError& fault) {
    throw Error(ErrorCode::kUnavailable,
                "cannot open a MIDI port through " + apiName + ": " + fault.what());
  }
}

}  // namespace tactus::midi
