#include "clients/bela/follow/frame_clock.hpp"

#include <algorithm>
#include <cmath>

namespace tactus {
namespace bela {
namespace {

/// By then some sighting has come in the first tenth of a block, all but once in a thousand times.
constexpr int kSightingsToSettle = 64;
/// The share of a block by which the line may be late.
constexpr double kMargin = 0.1;
/// A busy host makes single sightings late too, so a loss must be seen several times over.
constexpr int kStreakIfReported = 3;
constexpr int kStreakIfUnreported = 32;
/// FloorLine is tuned for the callbacks of a desktop. Sightings are many and close, so it is shown
/// time that runs this much faster, and learns the card's rate that much sooner.
constexpr double kHaste = 4;

}  // namespace

void FrameClock::observe(Progress progress, LocalTime now) {
  if (progress.frame == last_.frame) return;
  if (progress.underruns != last_.underruns) {
    suspicion_ = kStreakIfUnreported;
    lateStreak_ = 0;
    if (!settled()) sightings_ = 0;  // The line is too rough to count blocks from.
  }
  last_ = progress;
  if (sightings_ == 0) {
    floor_ = FloorLine();
    origin_ = now - fromSeconds(cardSeconds());
  }
  if (settled()) {
    countLostBlocks(toSeconds(now - hostTime()) * card_.rate / card_.blockFrames);
  } else {
    ++sightings_;
  }
  const double lag = toSeconds(now - origin_) - cardSeconds();
  if (lateStreak_ == 0) floor_.add(kHaste * cardSeconds(), kHaste * lag);
}

bool FrameClock::settled() const { return sightings_ == kSightingsToSettle; }

LocalTime FrameClock::hostTime() const {
  return origin_ + fromSeconds(cardSeconds() + floor_.at(kHaste * cardSeconds()) / kHaste);
}

double FrameClock::cardSeconds() const {
  return static_cast<double>(last_.frame + lostFrames()) / card_.rate;
}

void FrameClock::countLostBlocks(double blocksLate) {
  const int streakToBelieve = suspicion_ > 0 ? kStreakIfReported : kStreakIfUnreported;
  suspicion_ = std::max(0, suspicion_ - 1);
  leastLate_ = lateStreak_ == 0 ? blocksLate : std::min(leastLate_, blocksLate);
  // A sighting that is early shows that too many were counted before.
  const double lost = leastLate_ < 0 ? std::round(leastLate_) : std::floor(leastLate_ + kMargin);
  if (lost > 0 && ++lateStreak_ < streakToBelieve) return;
  lostBlocks_ = std::max<std::int64_t>(0, lostBlocks_ + static_cast<std::int64_t>(lost));
  lateStreak_ = 0;
}

}  // namespace bela
}  // namespace tactus
