#include "lib/audio/engine.hpp"

#include <algorithm>
#include <cmath>

namespace tactus::audio {
namespace {

ServerTime nextLeap(const Timeline& timeline, ServerTime after) noexcept {
  const std::optional<Discontinuity> leap = timeline.nextDiscontinuity(after);
  return leap ? leap->time : ServerTime::max();
}

}  // namespace

Engine::Engine(Format format)
    : format_(format), builder_(format), bus_(format), metronome_(format), strokes_(format) {}

void Engine::update(const Song& song, const Timeline& timeline, ServerTime from,
                    const LoadedClips& clips) {
  scenes_.push(builder_.build(song, timeline, from, clips));
  collect();
}

void Engine::process(ServerTime start, ServerTime end, float* const* out, int frames) noexcept {
  const FrameClock block{start, static_cast<double>((end - start).count()) / frames};
  bool leapt = std::abs(block.frameAt(playhead_.clock().origin)) > 1;
  if (leapt) metronome_.restart(start);

  for (int done = 0; done < frames; leapt = false) {
    const FrameClock clock = block.after(done);
    const ServerTime ahead = clock.timeAt(format_.fadeFrames());
    const SceneQueue::Node& due = scenes_.dueAt(ahead);
    if (!leapt) playhead_.setClock(clock);
    if (leapt || &due != &scenes_.current() || nextCue_ <= ahead) cue(due, clock);

    const int slice = framesBeforeCue(std::min(frames - done, kSliceFrames));
    for (const Scene::Deck& deck : due.scene.decks) deck.player->process(playhead_, bus_, slice);
    strokes_.process(playhead_, bus_, slice);
    metronome_.process(due.scene, clock, bus_, slice);
    bus_.drain(out, done, slice);
    done += slice;
  }
  playhead_.setClock(block.after(frames));
}

void Engine::cue(const SceneQueue::Node& node, FrameClock clock) noexcept {
  const Scene& scene = node.scene;
  for (const Scene::Deck& old : scenes_.current().scene.decks) {
    if (std::ranges::find(scene.decks, old.player, &Scene::Deck::player) == scene.decks.end()) {
      old.player->cut(playhead_, bus_);
    }
  }
  const Playhead next(scene.timeline, clock, format_.fadeFrames());
  std::optional<Beats> travel;
  for (const Scene::Deck& deck : scene.decks) {
    const std::optional<Beats> again = deck.player->cue(deck.plan, playhead_, next, bus_);
    if (again && (!travel || *again < *travel)) travel = again;
  }
  if (scene.strokes) strokes_.cue(*scene.strokes);
  playhead_ = next;
  planCue(scene.timeline, travel);
  scenes_.advanceTo(node);
}

/// The next cue is at `travel`, or where the playhead leaps, starts or stops, whichever is first.
void Engine::planCue(const Timeline& timeline, std::optional<Beats> travel) noexcept {
  const ServerTime ahead = playhead_.clock().timeAt(format_.fadeFrames());
  const ServerTime faded = playhead_.clock().timeAt(2 * format_.fadeFrames());
  nextCue_ = nextLeap(timeline, ahead);
  // A loop can be a few frames long, and a crossfade on every pass would overload the callback.
  if (nextCue_ < faded && nextLeap(timeline, nextCue_) < faded) nextCue_ = faded;
  if (travel) nextCue_ = std::min(nextCue_, timeline.timeAtTravel(*travel).value_or(nextCue_));
}

/// From 1 to `most`.
int Engine::framesBeforeCue(int most) const noexcept {
  const FrameClock ahead = playhead_.clock().after(format_.fadeFrames());
  const ServerTime next =
      std::clamp(std::min(nextCue_, scenes_.nextDue()), ahead.origin, ahead.timeAt(most));
  return std::clamp(static_cast<int>(std::ceil(ahead.frameAt(next))), 1, most);
}

}  // namespace tactus::audio
