// Renders a scene for count.py, which follows it under qemu-arm from one call of mark() to the
// next. Usage: engine_bench strokes|decks VOICES CHANNELS steady|locate

#include <cstdlib>

#include "tests/clients/bela/stage.hpp"

extern "C" [[gnu::noipa]] void mark() {}

namespace {

using namespace tactus;
using namespace tactus::bela;

constexpr int kWarmUpBlocks = 128;
constexpr int kCountedBlocks = 256;
constexpr double kBpm = 133;

Scene decksOf(const std::vector<stretch::Source>& sources, std::size_t count) {
  Scene scene;
  for (std::size_t deck = 0; deck < count; ++deck) {
    scene.decks.at(deck).take = takeOf(sources[deck % sources.size()], WarpMap(), 0, 1);
  }
  return scene;
}

/// A ramp. The click of beat 3 rings through a third of what is counted.
Timing ramp(bool locates) {
  std::vector<HorizonPiece> pieces{piece(0, 2.76, kBpm, false, 0.05)};
  if (locates) pieces.push_back(piece(0.08, 5.3, kBpm, true));
  return timingOf(pieces);
}

}  // namespace

int main(int count, char** words) {
  const std::vector<std::string> arguments(words + 1, words + count);
  const int voices = std::stoi(arguments.at(1));
  const std::vector<std::vector<float>> audio(4, std::vector<float>(22050, 0.1F));
  std::vector<stretch::Source> sources;
  for (const auto& samples : audio)
    sources.push_back(sourceOf(samples, std::stoi(arguments.at(2))));

  Engine engine(Settings(), kCard.rate);
  engine.publish(ramp(arguments.at(3) == "locate"));
  engine.publish(arguments[0] == "decks" ? decksOf(sources, voices)
                                         : strokesOf(sources, voices, 8));
  volatile Frame out{};
  for (int block = 0; block < kWarmUpBlocks + kCountedBlocks; ++block) {
    if (block >= kWarmUpBlocks) mark();
    engine.beginBlock(block * kCard.blockFrames, 0);
    for (int frame = 0; frame < kCard.blockFrames; ++frame) {
      const Frame next = engine.nextFrame();
      out.left = next.left;
      out.right = next.right;
      out.pulse = next.pulse;
    }
  }
  mark();
  return voices == 0 || out.left != 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
