#include "lib/stretch/modes/splicer.hpp"

#include <algorithm>
#include <cmath>

#include "lib/stretch/dsp/mixdown.hpp"

namespace tactus::stretch {
namespace {

constexpr int kMaxRun = 128;  // Frames between two looks at the path.

constexpr double kLeadInSeconds = 0.003;  // The splice onto an anchor ends as the anchor sounds.
constexpr double kAttackSeconds = 0.03;   // Played once, and left alone.
constexpr double kFadeSeconds = 0.014;
constexpr double kSearchSeconds = 0.012;  // Each way: together, a period of 42 Hz.
constexpr double kStraySeconds = 0.016;   // Past the search, so that no splice is a tiny one.

constexpr double kLongestSliceSeconds = 1.1;  // `beats` treats a longer one as `wsola` would.
constexpr double kGapLoopSeconds = 0.06;

constexpr double kCoarseRate = 8000;
constexpr int kMaxPattern = 1024;

/// The position from `first` to `last` that goes on most like `model` does.
Match search(const Source& source, Frame model, int length, Frame first, Frame last, int factor) {
  float pattern[kMaxPattern];
  float signal[2 * kMaxPattern];
  const int count = std::clamp(length / factor, 1, kMaxPattern);
  const int offsets = std::min(static_cast<int>(last - first) / factor + 1, kMaxPattern);
  readMixdown(source, model, factor, pattern, count);
  readMixdown(source, first, factor, signal, count + offsets - 1);
  Match match = bestMatch(pattern, count, signal, offsets);
  match.offset *= factor;
  return match;
}

}  // namespace

void Splicer::process(const Source& source, const Path& path, Output out, int frames) {
  if (!started_) start(source, path);
  const int leadIn = std::min(framesIn(source, kLeadInSeconds), Crossfade::kMaxFrames);
  for (int done = 0; done < frames;) {
    int run = std::min(frames - done, kMaxRun);
    const double horizon = done + run + leadIn;
    if (path.position(horizon) >= static_cast<double>(slice_.next)) {
      const double due = frameOf(path, slice_.next, done - leadIn, horizon);
      const int wait = static_cast<int>(nearestFrame(due)) - done;
      if (wait <= leadIn) {
        spliceTo(source, slice_.next - wait, std::max(wait, leadIn / 2), 1);
        // Anchors that the path has already left behind are dropped.
        slice_ = anchorsAround(source, std::max(slice_.next, floorFrame(path.position(done))));
        continue;
      }
      run = wait - leadIn;
    } else if (!crossfade_.active()) {
      steer(source, path, done);
    }
    for (int c = 0; c < source.channels; ++c) source.read(c, head_, run, out[c] + done);
    crossfade_.apply(source.channels, out + done, run);
    head_ += run;
    done += run;
  }
}

void Splicer::start(const Source& source, const Path& path) {
  const double position = path.position(0);
  slice_ = anchorsAround(source, floorFrame(position));
  const double attack = framesIn(source, kAttackSeconds);
  head_ = nearestFrame(heldPosition(source, path, 0, {attack, attack}));
  if (playsWholeSlice(source)) {
    // Where a player that had been here all along would be.
    const double since = -frameOf(path, slice_.last, -kLongestSliceSeconds * source.sampleRate, 0);
    head_ = std::min(slice_.last + nearestFrame(since), std::max(head_, room(source).last));
  }
  crossfade_.cancel();
  started_ = true;
}

bool Splicer::playsWholeSlice(const Source& source) const {
  return style_ == Style::kBeats &&
         slice_.next - slice_.last <= framesIn(source, kLongestSliceSeconds);
}

Splicer::Room Splicer::room(const Source& source) const {
  const Frame end = slice_.next - framesIn(source, kLeadInSeconds);
  const Frame length = end - slice_.last;
  const Frame longestFade = std::min(framesIn(source, kFadeSeconds), Crossfade::kMaxFrames);
  const Frame fade = std::clamp<Frame>(length / 6, 1, longestFade);
  // After landing there must be time to fade in, and then out again.
  return {slice_.last + std::min<Frame>(framesIn(source, kAttackSeconds), length / 3),
          end - 2 * fade - std::min<Frame>(2 * kMaxRun, length / 6), static_cast<int>(fade)};
}

void Splicer::steer(const Source& source, const Path& path, int now) {
  const Room within = room(source);
  if (within.last < within.first || head_ < within.first) return;
  const Frame reach = framesIn(source, kSearchSeconds);
  const bool wholeSlice = playsWholeSlice(source);

  const Frame toAnchor = slice_.next - head_;
  if (toAnchor <= framesIn(source, kLeadInSeconds) + within.fade + kMaxRun) {
    const double thenAt = path.position(static_cast<double>(now + toAnchor));
    if (thenAt > static_cast<double>(slice_.next) - 1) return;
    const Frame loop = wholeSlice ? framesIn(source, kGapLoopSeconds) : 0;
    const Frame last = within.last - std::min(loop, (within.last - within.first) / 3);
    spliceToBestMatch(source, std::max(within.first, last - 2 * reach), last, within.fade);
    return;
  }
  if (wholeSlice) return;

  const Frame ideal = nearestFrame(path.position(now + within.fade)) - within.fade;
  if (std::abs(head_ - ideal) <= framesIn(source, kStraySeconds)) return;
  const Frame first = std::max(ideal - reach, within.first);
  const Frame last = std::min(ideal + reach, within.last);
  if (last - first >= reach) spliceToBestMatch(source, first, last, within.fade);
}

void Splicer::spliceToBestMatch(const Source& source, Frame first, Frame last, int fade) {
  const int factor = std::max(1, static_cast<int>(source.sampleRate / kCoarseRate));
  // Even a short fade is judged over a span that holds a period, centred on the fade.
  const int length = framesIn(source, kFadeSeconds);
  const auto bestFrom = [&](Frame from, Frame to, int step) {
    const int early = (length - fade) / 2;
    return search(source, head_ - early, length, from - early, to - early, step);
  };
  const Frame rough = first + nearestFrame(bestFrom(first, last, factor).offset);
  const Match match = bestFrom(rough - factor, rough + factor, 1);
  spliceTo(source, rough - factor + nearestFrame(match.offset), fade, match.likeness);
}

void Splicer::spliceTo(const Source& source, Frame target, int fade, float likeness) {
  if (target == head_) return;
  crossfade_.start(source.channels, fade, likeness, [&](Output old, int frames) {
    for (int c = 0; c < source.channels; ++c) source.read(c, head_, frames, old[c]);
  });
  head_ = target;
}

}  // namespace tactus::stretch
