#include "lib/clock/sample_clock.hpp"

#include <algorithm>
#include <cmath>

#include "lib/clock/numeric.hpp"

namespace tactus {
namespace {

// Times are in seconds.
constexpr double kGlideTime = 0.25;
/// With the network's own corrections, this keeps the pitch within a cent.
constexpr double kFastestGlide = 250e-6;
/// Errors past these are jumped over. A young fit has had no punctual callback yet, and jumps
/// sooner.
constexpr double kLargestGlide = 1e-3;
constexpr double kLargestYoungGlide = 100e-6;
constexpr double kYouth = 1;

constexpr double kFirstJitter = 200e-6;
constexpr double kLeastJitter = 10e-6;
constexpr double kJitterStep = 0.02;
constexpr double kLateJitters = 4;
constexpr double kLeastSlip = 100e-6;

/// A card that lost frames is late by the same amount every time; a busy host, by any amount.
constexpr double kSteadySpread = 0.25;
constexpr int kSteadyCallbacks = 2;
constexpr double kMostOfABlock = 0.75;
constexpr double kSteadyTime = 0.04;
constexpr double kLongestStreak = 1;
constexpr int kMostLateCallbacks = 64;
constexpr double kSuspicionTime = 0.25;

}  // namespace

SampleClock::SampleClock(double sampleRate) : sampleRate_(sampleRate), jitter_(kFirstJitter) {}

BlockTime SampleClock::onBlock(LocalTime now, std::size_t frames, Nanoseconds latency, bool xrun) {
  const double length = static_cast<double>(frames) / sampleRate_;
  const auto lagNow = [&] { return toSeconds(now - origin_) - frames_ / sampleRate_; };
  const bool slipped =
      !running_ || hasSlipped(lagNow() - floor_.at(frames_ / sampleRate_), length, xrun);
  if (slipped) restartAt(now);

  const double position = frames_ / sampleRate_;
  floor_.add(position, lagNow());
  noteJitter(lagNow() - floor_.at(position));

  double error = floor_.at(position) - lag_;
  const bool far = std::fabs(error) > (position < kYouth ? kLargestYoungGlide : kLargestGlide);
  if (far) {
    lag_ += error;
    error = 0;
  }
  const bool jumped = slipped || far || latency != latency_;
  latency_ = latency;
  const LocalTime start = origin_ + latency + fromSeconds(position + lag_);

  const double glide = error / std::max(kGlideTime, length);
  lag_ += length * (floor_.slope() + limit(glide, kFastestGlide));
  frames_ += static_cast<double>(frames);
  return {start, origin_ + latency + fromSeconds(frames_ / sampleRate_ + lag_), jumped};
}

double SampleClock::driftPpm() const { return -1e6 * floor_.slope() / (1 + floor_.slope()); }

bool SampleClock::hasSlipped(double lateness, double blockSeconds, bool xrun) {
  const double position = frames_ / sampleRate_;
  if (xrun) suspectUntil_ = position + blockSeconds + kSuspicionTime;
  if (lateness < -kLargestGlide) return true;
  if (lateness < std::max(kLeastSlip, kLateJitters * jitter_)) {
    streak_ = LateStreak();
    return false;
  }
  if (streak_.count++ == 0) streak_.since = position;
  const double change = std::fabs(lateness - streak_.lateness);
  const bool steady = change < kSteadySpread * std::min(lateness, blockSeconds);
  streak_.lateness = lateness;
  streak_.steady = steady ? streak_.steady + 1 : 0;
  if (steady && position < suspectUntil_) return true;

  // Unreported losses are whole blocks. Less than that must last longer to be believed.
  const double duration = position - streak_.since;
  const bool lostBlock =
      lateness > kMostOfABlock * blockSeconds && streak_.steady >= kSteadyCallbacks;
  if (lostBlock) return duration > kSteadyTime;
  return duration > kLongestStreak && streak_.count > kMostLateCallbacks;
}

void SampleClock::restartAt(LocalTime now) {
  running_ = true;
  origin_ = now;
  frames_ = 0;
  lag_ = 0;
  floor_.restart();
  streak_ = LateStreak();
  suspectUntil_ = 0;
}

/// Steps up or down by a fixed ratio, and so settles where half the callbacks are later.
void SampleClock::noteJitter(double lateness) {
  if (streak_.count > 1) return;
  const double ratio = lateness > jitter_ ? 1 + kJitterStep : 1 - kJitterStep;
  jitter_ = std::max(kLeastJitter, jitter_ * ratio);
}

}  // namespace tactus
