// Follows a Tactus daemon. The settings are in tactus.txt.

#include <cstdio>
#include <exception>
#include <memory>
#include <string>

#include <Bela.h>
#include <libraries/sndfile/sndfile.h>  // Makes Bela link libsndfile.

#include "clients/bela/client.hpp"

namespace {

using tactus::bela::kNoPin;

tactus::bela::Settings settings;
std::unique_ptr<tactus::bela::Client> client;

void print(const std::string& text) { std::fprintf(stderr, "tactus: %s\n", text.c_str()); }

}  // namespace

bool setup(BelaContext* context, void*) {
  try {
    settings = tactus::bela::readSettings("tactus.txt");
    const bool usesPins = settings.pulsePin != kNoPin || settings.tapPin != kNoPin;
    if (usesPins && context->digitalFrames != context->audioFrames) {
      print("turn the digital pins on, or set pulse_pin and tap_pin to none in tactus.txt");
      return false;
    }
    if (settings.pulsePin != kNoPin) pinMode(context, 0, settings.pulsePin, OUTPUT);
    if (settings.tapPin != kNoPin) pinMode(context, 0, settings.tapPin, INPUT);

    const tactus::bela::Card card{context->audioSampleRate, static_cast<int>(context->audioFrames)};
    client.reset(new tactus::bela::Client(settings, card, print));
    client->start();
    return true;
  } catch (const std::exception& error) {
    print(error.what());
    return false;
  }
}

void render(BelaContext* context, void*) {
  client->beginBlock(context->audioFramesElapsed, context->underrunCount);
  for (unsigned n = 0; n < context->audioFrames; ++n) {
    const tactus::bela::Frame frame = client->nextFrame();
    audioWrite(context, n, 0, frame.left);
    audioWrite(context, n, 1, frame.right);
    if (settings.pulsePin != kNoPin) digitalWriteOnce(context, n, settings.pulsePin, frame.pulse);
    if (settings.tapPin != kNoPin) client->readTapPin(digitalRead(context, n, settings.tapPin));
  }
}

void cleanup(BelaContext*, void*) { client.reset(); }
