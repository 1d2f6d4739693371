#include "lib/stretch/modes/hybrid.hpp"

#include <algorithm>

#include "lib/stretch/analysis.hpp"
#include "lib/stretch/analysis/attacks.hpp"
#include "lib/stretch/modes/anchors.hpp"

namespace tactus::stretch {
namespace {

// Attacks fade in and out by themselves, except where a loop cuts one. These edges cover that, and
// where two attacks meet they add up to 1.
constexpr double kEdgeSeconds = 0.001;

/// How long before its anchor an attack starts.
int leadOf(const Source& source) {
  return framesIn(source, kAttackLeadSeconds) + framesIn(source, kEdgeSeconds);
}

}  // namespace

void Hybrid::reset() {
  vocoder_.reset();
  started_ = false;
  sounding_ = 0;
}

void Hybrid::process(const Source& source, const Path& path, Output out, int frames) {
  const Source tones = source.analysis->tonesOf(source);
  vocoder_.setWindows(&source.analysis->windows);
  vocoder_.process(tones, path, out, frames);

  launchDueAttacks(source, path, frames);
  for (int i = 0; i < sounding_;) {
    Attack& attack = attacks_[i];
    add(attack, source, tones, out, frames);
    attack.head += frames;
    if (attack.head < attack.end) {
      ++i;
    } else {
      attack = attacks_[--sounding_];
    }
  }
}

void Hybrid::launchDueAttacks(const Source& source, const Path& path, int frames) {
  const int lead = leadOf(source);
  const int edge = framesIn(source, kEdgeSeconds);
  const int length = framesIn(source, kAttackSeconds) + edge;
  const double horizon = frames + lead;
  const double reached = path.position(horizon);
  if (started_ && reached < static_cast<double>(nextAnchor_)) return;

  // An attack that began before a reset is joined where it has got to; older ones are over.
  const Frame firstLive = anchorsAround(source, floorFrame(path.position(-length))).next;
  nextAnchor_ = started_ ? std::max(nextAnchor_, firstLive) : firstLive;
  started_ = true;
  while (static_cast<double>(nextAnchor_) <= reached && sounding_ < std::ssize(attacks_)) {
    const Frame anchor = nextAnchor_;
    nextAnchor_ = anchorsAround(source, anchor).next;
    attacks_[sounding_++] = {
        .start = anchor - lead,
        .end = std::min(anchor + length, nextAnchor_ - lead + edge),
        .head = anchor - nearestFrame(frameOf(path, anchor, -length, horizon))};
  }
}

void Hybrid::add(const Attack& attack, const Source& source, const Source& tones, Output out,
                 int frames) {
  constexpr int kMaxRun = 256;
  const float slope = 1.0f / static_cast<float>(framesIn(source, kEdgeSeconds));
  const Frame end = std::min(attack.end, attack.head + frames);
  for (Frame from = std::max(attack.start, attack.head); from < end; from += kMaxRun) {
    const int run = static_cast<int>(std::min<Frame>(end - from, kMaxRun));
    for (int c = 0; c < source.channels; ++c) {
      float sound[kMaxRun];
      float scratch[kMaxRun];
      source.read(c, from, run, sound);
      kernels::addScaled(tones.view(c, from, run, scratch), -1, sound, run);
      std::fill_n(scratch, run, 0.0f);
      kernels::addFaded(sound, static_cast<float>(from - attack.start) * slope, slope, scratch,
                        run);
      kernels::addFaded(scratch, static_cast<float>(attack.end - from) * slope, -slope,
                        out[c] + (from - attack.head), run);
    }
  }
}

}  // namespace tactus::stretch
