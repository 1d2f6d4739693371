#include "clients/bela/audio/engine.hpp"

#include <algorithm>

namespace tactus {
namespace bela {

Engine::Engine(const Settings& settings, double rate)
    : playhead_(rate),
      metronome_(rate, settings.click),
      pulse_(rate, settings.pulsesPerBeat),
      decks_(kMaxDecks, DeckPlayer(rate)),
      strokes_(rate, kCrossfadeSeconds) {}

void Engine::beginBlock(std::uint64_t framesElapsed, unsigned underruns) {
  const auto start = static_cast<std::int64_t>(framesElapsed);
  sliceEnd_ = start + (kSliceFrames - cursor_);
  underruns_.store(underruns, std::memory_order_relaxed);
  blockStart_.store(start, std::memory_order_release);
}

void Engine::renderSlice() {
  const Timing& timing = timings_.newest();
  const Scene& scene = scenes_.newest();
  if (scene.pool) strokes_.play(scene.score, *scene.pool);
  timings_.keepFrom(timing);
  scenes_.keepFrom(scene);

  std::fill_n(left_, kSliceFrames, 0.0f);
  std::fill_n(right_, kSliceFrames, 0.0f);
  for (int done = 0; done < kSliceFrames;) {
    const Run run = playhead_.advance(timing, sliceEnd_ + done, kSliceFrames - done);
    float* const left = left_ + done;
    float* const right = right_ + done;
    for (std::size_t deck = 0; deck < kMaxDecks; ++deck) {
      decks_[deck].process(scene.decks[deck], run, left, right);
    }
    strokes_.render(run.from, run.to(), left, right, run.frames);
    metronome_.process(run, timing.meters, left, right);
    pulse_.process(run, pulses_ + done);
    beat_ = run.from;
    done += run.frames;
  }
  sliceEnd_ += kSliceFrames;
  cursor_ = 0;
}

}  // namespace bela
}  // namespace tactus
