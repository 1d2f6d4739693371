#pragma once

// Timings and scenes for an engine that runs in fake time, where server time is the card's.

#include <numbers>
#include <string>
#include <vector>

#include "tests/clients/bela/recording.hpp"

namespace tactus::bela {

inline ServerTime second(double seconds) { return ServerTime(fromSeconds(seconds)); }

/// `c2` is half the gain in beats a second, each second.
inline HorizonPiece piece(double start, double beat, double bpm, bool jump = false, double c2 = 0) {
  return {second(start), Beats(beat), bpm / 60, c2, 0, 0, jump};
}

/// In 4/4, with a horizon that ends after `seconds`.
inline Timing timingOf(const std::vector<HorizonPiece>& pieces, double seconds = 100) {
  Timing timing;
  for (const HorizonPiece& each : pieces) timing.horizon.append(each);
  timing.horizon.end = second(seconds);
  timing.meters = {{Beats(0), Beats(1), Beats(4)}};
  return timing;
}

inline std::vector<float> sine(double hertz, double seconds) {
  std::vector<float> samples(static_cast<std::size_t>(seconds * kCard.rate));
  for (double frame = 0; float& sample : samples) {
    sample =
        0.5F * std::sin(static_cast<float>(2 * std::numbers::pi * hertz * frame++ / kCard.rate));
  }
  return samples;
}

inline stretch::Source sourceOf(const std::vector<float>& samples, int channels = 1) {
  stretch::Source source;
  source.channel[0] = source.channel[1] = samples.data();
  source.channels = channels;
  source.frames = static_cast<std::int64_t>(samples.size());
  source.sampleRate = kCard.rate;
  return source;
}

/// It loops from its beat 0 to `loopBeats`, unless that is 0.
inline std::shared_ptr<const Take> takeOf(const stretch::Source& source, const WarpMap& warp,
                                          double launch, double loopBeats) {
  const audio::WarpedSource sound(source, warp, Beats(0), Beats(loopBeats));
  return std::make_shared<const Take>(Take{sound, Beats(launch), Beats(0), Beats(loopBeats)});
}

/// `voices` strokes that take `sources` in turn, each gliding across a canvas of `loopBeats`.
inline Scene strokesOf(const std::vector<stretch::Source>& sources, int voices, double loopBeats) {
  std::vector<strokes::Note> notes;
  for (int voice = 0; voice < voices; ++voice) {
    const double height = (voice + 0.5) / voices;
    notes.emplace_back(
        Stroke{std::to_string(voice), "", {{0, height}, {0.5, 0.4}, {1, 1 - height}}},
        sources[voice % sources.size()]);
  }
  Canvas canvas;
  canvas.loop = Beats(loopBeats);
  Scene scene;
  scene.score = strokes::Score(canvas, std::move(notes));
  scene.pool = std::make_shared<strokes::Pool>(voices, kCard.rate);
  return scene;
}

}  // namespace tactus::bela
