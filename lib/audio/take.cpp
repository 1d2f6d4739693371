#include "lib/audio/take.hpp"

#include <algorithm>
#include <cmath>

namespace tactus::audio {
namespace {

/// How far past its end a clip is still played, since stretchers smear it a little.
constexpr ClipSeconds kRingOut{1};
/// Warp markers may put a beat anywhere. This is centuries of audio, and still counts exactly.
constexpr double kFarthestFrame = 1e15;

double bounded(double frame) {
  return std::fmax(-kFarthestFrame, std::fmin(frame, kFarthestFrame));
}

}  // namespace

Take::Take(const Launch& launch, const Clip& clip, std::optional<ClipRange> loop, ClipAudio audio)
    : beat_(launch.beat),
      from_(launch.from),
      until_(launch.until),
      warp_(clip.positions()),
      audio_(std::move(audio)),
      source_(audio_.source()),
      turn_(warp_.beatAt(audio_.decoded->info.length() + kRingOut)) {
  if (!loop) return;
  const ClipSeconds start = warp_.secondsAt(loop->start);
  const ClipSeconds end = warp_.secondsAt(loop->end);
  source_.loopStart = std::llround(bounded(start.value * source_.sampleRate));
  source_.loopEnd = std::llround(bounded(end.value * source_.sampleRate));
  if (!source_.loops()) return;
  loop_ = loop;
  loopStart_ = start;
  // Rounding to whole frames is spread over each pass, so it never adds up.
  loopFramesPerSecond_ =
      static_cast<double>(source_.loopEnd - source_.loopStart) / (end - start).value;
  turn_ = std::min(Beats(0), loop->start);
}

double Take::frameAt(Beats clipBeat) const noexcept {
  if (!loop_) return bounded(warp_.secondsAt(clipBeat).value * source_.sampleRate);
  const Beats length = loop_->end - loop_->start;
  const double passes = std::max(0.0, std::floor((clipBeat - loop_->start) / length));
  const ClipSeconds intoPass = warp_.secondsAt(clipBeat - length * passes) - loopStart_;
  const double framesPerSecond = intoPass.value < 0 ? source_.sampleRate : loopFramesPerSecond_;
  return bounded(static_cast<double>(source_.loopStart) +
                 passes * static_cast<double>(source_.loopEnd - source_.loopStart) +
                 intoPass.value * framesPerSecond);
}

bool Take::sharesSource(const Take& other) const noexcept {
  return audio_.decoded == other.audio_.decoded && source_.loopStart == other.source_.loopStart &&
         source_.loopEnd == other.source_.loopEnd;
}

}  // namespace tactus::audio
