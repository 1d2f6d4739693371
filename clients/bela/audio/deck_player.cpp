#include "clients/bela/audio/deck_player.hpp"

#include <algorithm>
#include <cmath>

namespace tactus {
namespace bela {
namespace {

/// `ring` passes over a smaller step in position unheard.
constexpr double kLeastJumpSeconds = 0.001;

/// A looping clip that is entered before its beginning plays its loop.
Beats clipBeatOf(const Take& take, Beats songBeat) {
  const Beats beat = songBeat - take.launch;
  if (beat >= Beats(0) || beat >= take.loopStart || !take.sound.source().loops()) return beat;
  const Beats length = take.loopEnd - take.loopStart;
  return beat - length * std::floor((beat - take.loopStart) / length);
}

bool soundAlike(const stretch::Source& a, const stretch::Source& b) {
  return a.channel[0] == b.channel[0] && a.loopStart == b.loopStart && a.loopEnd == b.loopEnd;
}

}  // namespace

DeckPlayer::Voice::Voice(double rate)
    : ring(rate), fader(static_cast<int>(kCrossfadeSeconds * rate)) {}

void DeckPlayer::Voice::mix(int frames, float* left, float* right) {
  float ownLeft[kSliceFrames];
  float ownRight[kSliceFrames];
  ring.process(source, stretch::StraightPath(position, speed, pitch), ownLeft, ownRight, frames);
  position += speed * frames;
  int frame = 0;
  for (; frame < frames && fader.moving(); ++frame) {
    const float gain = fader.next();
    left[frame] += gain * ownLeft[frame];
    right[frame] += gain * ownRight[frame];
  }
  if (frame == frames) return;
  for (const float gain = fader.next(); frame < frames; ++frame) {
    left[frame] += gain * ownLeft[frame];
    right[frame] += gain * ownRight[frame];
  }
}

DeckPlayer::DeckPlayer(double rate) : rate_(rate), voice_(rate), fading_(rate) {}

void DeckPlayer::process(const DeckPlan& plan, const Run& run, float* left, float* right) {
  if (!run.playing || (!plan.take && !plan.outgoing)) {
    cut();
    return mix(run.frames, left, right);
  }
  int opening = 0;
  if (plan.pending && crossedGate_ != plan.gateId) {
    const bool crosses = plan.gate >= run.entry() && run.reaches(plan.gate);
    if (crosses) crossedGate_ = plan.gateId;
    opening = crosses ? run.frameOf(plan.gate) : run.frames;
  }
  if (opening > 0) {
    play(plan.outgoing.get(), plan, run.from, run.step, opening);
    mix(opening, left, right);
  }
  if (opening < run.frames) {
    play(plan.take.get(), plan, run.from + run.step * opening, run.step, run.frames - opening);
    mix(run.frames - opening, left + opening, right + opening);
  }
}

/// Aims the voice for the next frames.
void DeckPlayer::play(const Take* take, const DeckPlan& plan, Beats from, Beats step, int frames) {
  if (take == nullptr) return cut();
  const stretch::Source& source = take->sound.source();
  const Beats clipBeat = clipBeatOf(*take, from);
  const double position = take->sound.frameAt(clipBeat);
  const double speed = (take->sound.frameAt(clipBeat + step * frames) - position) / frames;
  const double leastJump = kLeastJumpSeconds * source.sampleRate;

  if (!soundAlike(source, voice_.source) || std::fabs(position - voice_.position) > leastJump) {
    cut();
  }
  if (!voice_.on) {
    voice_.on = true;
    voice_.source = source;
    voice_.ring.reset();
    // The start of a file needs no fade, and its attack stays whole.
    voice_.fader.jumpTo(position < leastJump ? plan.gain : 0);
  }
  voice_.fader.moveTo(plan.gain);
  voice_.position = position;
  voice_.speed = speed;
  voice_.pitch = plan.repitch ? speed * rate_ / source.sampleRate : plan.pitch;
}

void DeckPlayer::mix(int frames, float* left, float* right) {
  if (voice_.on) voice_.mix(frames, left, right);
  if (fading_.fader.moving()) fading_.mix(frames, left, right);
}

void DeckPlayer::cut() {
  if (!voice_.on) return;
  voice_.on = false;
  // Of two cuts in quick succession, the first has the louder sound to fade.
  if (fading_.fader.moving()) return;
  fading_ = voice_;
  fading_.fader.moveTo(0);
}

}  // namespace bela
}  // namespace tactus
