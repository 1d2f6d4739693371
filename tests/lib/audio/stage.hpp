#pragma once

#include <string>
#include <vector>

#include <gtest/gtest.h>
#include <tactus/transport.hpp>

#include "lib/audio/engine.hpp"
#include "tests/support/realtime_trap.hpp"
#include "tests/support/sound.hpp"

namespace tactus::test {

inline constexpr int kRate = 48'000;
/// A 100 Hz tone has corners of 0.0001, and cutting it makes one of up to 0.5.
inline constexpr float kNoClick = 0.005F;

inline ServerTime at(double seconds) { return ServerTime(fromSeconds(seconds)); }

inline audio::ClipAudio clipAudio(std::vector<Samples> sound, int rate) {
  audio::DecodedAudio decoded;
  decoded.info.rate = rate;
  decoded.info.channels = static_cast<int>(sound.size());
  decoded.info.frames = std::ssize(sound[0]);
  decoded.samples = std::move(sound);
  return {std::make_shared<const audio::DecodedAudio>(std::move(decoded))};
}

/// A song, its transport, and an engine that records them in fake time. Recording fails the test if
/// the engine allocates or locks. Every beat is half a second unless a test says otherwise.
class Stage {
 public:
  explicit Stage(int channels = 2, int blockFrames = 128)
      : engine({kRate, channels}), sound(channels), blockFrames_(blockFrames) {}

  /// The clip runs at 120 BPM.
  void addClip(const std::string& name, std::vector<Samples> channels, int rate = kRate) {
    audio::ClipAudio& audio = clips[name] = clipAudio(std::move(channels), rate);
    audio.analysis = stretch::analyse(audio.source());
    Clip clip;
    clip.file = ClipFile{name, name, 0, audio.decoded->info.length()};
    song.clips.set(name, clip);
  }

  void setWarp(const std::string& name, WarpMap warp) {
    Clip clip = song.clip(name);
    clip.warp = std::move(warp);
    song.clips.set(name, clip);
  }

  /// Sends the song, with `deck` in it, to be heard from `seconds` on.
  void publish(double seconds) {
    song.decks.set("deck", deck);
    engine.update(song, transport.timeline(), at(seconds), clips);
  }

  /// Starts the transport at second 0, with `clip` launched on `beat`.
  void play(const std::string& clip, double beat = 0) {
    deck.launches = {{clip, Beats(beat), Beats(beat), {}}};
    transport.play(at(0));
    publish(0);
  }

  /// Leaves silence, as a sound card does when it drops blocks.
  void skipTo(double seconds) {
    for (Samples& channel : sound) channel.resize(std::lround(seconds * kRate));
  }

  void recordUntil(double seconds) {
    const long first = std::ssize(sound[0]);
    skipTo(seconds);
    const long end = std::ssize(sound[0]);
    std::vector<float*> out(sound.size());
    const RealtimeTrap trap;
    for (long frame = first; frame < end; frame += blockFrames_) {
      const auto frames = static_cast<int>(std::min<long>(blockFrames_, end - frame));
      for (std::size_t i = 0; i < out.size(); ++i) out[i] = &sound[i][frame];
      engine.process(timeOf(frame), timeOf(frame + frames), out.data(), frames);
    }
    EXPECT_EQ(trap.violations(), 0);
  }

  std::span<const float> heard(double from, double to, int channel = 0) const {
    return between(sound[channel], from, to, kRate);
  }

  /// How far the hit nearest to `seconds` is from it; a whole second if there is none.
  double lateness(double seconds) const {
    return onsetNear(sound[0], seconds, kRate).value_or(seconds + 1) - seconds;
  }

  Song song;
  Deck deck{.mode = "repitch"};
  Transport transport{TempoMap(), Nanoseconds(0)};
  audio::LoadedClips clips;
  audio::Engine engine;
  std::vector<Samples> sound;
  Nanoseconds clockOffset{0};

 private:
  ServerTime timeOf(long frame) const {
    return at(static_cast<double>(frame) / kRate) + clockOffset;
  }

  int blockFrames_;
};

}  // namespace tactus::test
