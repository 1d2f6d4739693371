#include "tests/bench/stiffness/attacks.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>

#include "lib/audio/render.hpp"
#include "lib/song/stiffness/edits.hpp"
#include "lib/song/stiffness/shape.hpp"
#include "lib/stretch/mode.hpp"
#include "tests/support/files.hpp"
#include "tests/support/sound.hpp"

namespace tactus::bench {
namespace {

constexpr const char* kLoop = "loop_breakbeat.flac";
constexpr Beats kLength{4};
constexpr int kRate = 44'100;
constexpr double kEnvelopeSeconds = 0.002;
constexpr double kSearchSeconds = 0.15;

/// How long the treble's envelope stays within 6 dB of its peak, in the hit at `seconds`.
double attackLength(const test::Samples& sound, double seconds) {
  const auto hit =
      test::between(sound, std::max(0.0, seconds - 0.01), seconds + kSearchSeconds, kRate);
  test::Samples treble(hit.size());
  for (std::size_t i = 1; i < hit.size(); ++i) treble[i] = hit[i] - hit[i - 1];
  const auto width = static_cast<std::size_t>(kEnvelopeSeconds * kRate);
  std::vector<double> envelope;
  for (std::size_t i = 0; i + width <= treble.size(); ++i) {
    envelope.push_back(test::rms(std::span(treble).subspan(i, width)));
  }
  const double threshold = std::ranges::max(envelope) / 2;
  return 1.0 * std::ranges::count_if(envelope, [&](double level) { return level >= threshold; }) /
         kRate;
}

double meanMilliseconds(const std::vector<ClipSeconds>& attacks, const auto& secondsOf) {
  double sum = 0;
  for (const ClipSeconds attack : attacks) sum += secondsOf(attack);
  return 1e3 * sum / attacks.size();
}

audio::InputFile openLoop() { return audio::InputFile(test::loopPath(kLoop)); }

double renderedLength(const Clip& clip, const std::vector<ClipSeconds>& attacks, const char* mode) {
  Song song;
  song.tempo = TempoMap(clip.stiffness->bpm);
  song.clips.set("loop", clip);
  Deck deck;
  deck.mode = mode;
  const test::TempDir folder;
  {
    std::ofstream wav(folder / "out.wav", std::ios::binary);
    audio::renderSong(
        audio::solo(song, "loop", deck), [](auto&&...) { return openLoop(); },
        {.beats = kLength, .rate = kRate}, wav);
  }
  const test::Samples sound = test::readSound(folder / "out.wav").front();
  return meanMilliseconds(attacks, [&](ClipSeconds attack) {
    return attackLength(sound, song.tempo.secondsAt(clip.positions().beatAt(attack)).value);
  });
}

double mappedLength(const Clip& clip, const std::vector<ClipSeconds>& attacks) {
  return meanMilliseconds(attacks, [&](ClipSeconds attack) {
    const WarpMap& map = clip.positions();
    const Beats length = map.beatAt(attack + stiffness::AttackGuard().length) - map.beatAt(attack);
    return length.value * kSecondsPerMinute / clip.stiffness->bpm;
  });
}

}  // namespace

void printAttackLengths() {
  const audio::ClipAudio loop{
      std::make_shared<audio::DecodedAudio>(audio::decodeAudio(openLoop()))};
  const ClipSeconds duration = loop.decoded->info.length();
  std::vector<ClipSeconds> attacks;
  for (const stretch::Transient& transient : stretch::findTransients(loop.source())) {
    attacks.emplace_back(1.0 * transient.frame / loop.decoded->info.rate);
  }

  Clip plain;
  plain.file = ClipFile{kLoop, kLoop, 0, duration};
  plain.warp = WarpMap({{kLength, duration}});
  plain.stiffness.emplace().swing = 2.0 / 3;
  plain.stiffness->bpm = plain.warp.endTempo() / 2;
  Clip stiff = plain;
  stiffness::guardAttacks(*stiff.stiffness, attacks, {});
  reshape(plain);
  reshape(stiff);

  std::printf("\n%s, swung and twice as long: mean length of its %zu attacks, ms\n", kLoop,
              attacks.size());
  std::printf("%-28s %8s %8s %8s\n", "", "source", "without", "with");
  std::printf("%-28s %8.1f %8.1f %8.1f\n", "first 30 ms, by the map",
              1e3 * stiffness::AttackGuard().length.value, mappedLength(plain, attacks),
              mappedLength(stiff, attacks));
  const double source = meanMilliseconds(attacks, [&](ClipSeconds attack) {
    return attackLength(loop.decoded->samples[0], attack.value);
  });
  for (const stretch::Mode mode : stretch::kModes) {
    std::printf("within 6 dB, %-15s %8.1f %8.1f %8.1f\n", nameOf(mode), source,
                renderedLength(plain, attacks, nameOf(mode)),
                renderedLength(stiff, attacks, nameOf(mode)));
  }
}

}  // namespace tactus::bench
