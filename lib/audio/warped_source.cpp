#include "lib/audio/warped_source.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tactus {
namespace audio {
namespace {

/// Warp markers may put a beat anywhere. This is centuries of audio, and still counts exactly.
constexpr double kFarthestFrame = 1e15;

double bounded(double frame) {
  return std::fmax(-kFarthestFrame, std::fmin(frame, kFarthestFrame));
}

}  // namespace

WarpedSource::WarpedSource(const stretch::Source& audio, WarpMap warp, Beats loopStart,
                           Beats loopEnd)
    : source_(audio),
      warp_(std::move(warp)),
      loopStart_(loopStart),
      loopLength_(loopEnd - loopStart),
      loopStartSeconds_(warp_.secondsAt(loopStart)) {
  if (loopEnd <= loopStart) return;
  const ClipSeconds end = warp_.secondsAt(loopEnd);
  source_.loopStart = std::llround(bounded(loopStartSeconds_.value * source_.sampleRate));
  source_.loopEnd = std::llround(bounded(end.value * source_.sampleRate));
  if (!source_.loops()) return;
  // Rounding to whole frames is spread over each pass, so it never adds up.
  loopFramesPerSecond_ =
      static_cast<double>(source_.loopEnd - source_.loopStart) / (end - loopStartSeconds_).value;
}

double WarpedSource::frameAt(Beats clipBeat) const noexcept {
  if (!source_.loops()) return bounded(warp_.secondsAt(clipBeat).value * source_.sampleRate);
  const double passes = std::max(0.0, std::floor((clipBeat - loopStart_) / loopLength_));
  const ClipSeconds intoPass = warp_.secondsAt(clipBeat - loopLength_ * passes) - loopStartSeconds_;
  const double framesPerSecond = intoPass.value < 0 ? source_.sampleRate : loopFramesPerSecond_;
  return bounded(static_cast<double>(source_.loopStart) +
                 passes * static_cast<double>(source_.loopEnd - source_.loopStart) +
                 intoPass.value * framesPerSecond);
}

}  // namespace audio
}  // namespace tactus
