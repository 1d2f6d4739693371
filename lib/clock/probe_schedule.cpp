#include "lib/clock/probe_schedule.hpp"

#include <algorithm>
#include <cmath>

namespace tactus {
namespace {

// All in seconds.
constexpr double kBurstInterval = 0.005;
constexpr double kNoisyInterval = 0.025;
constexpr double kQuietInterval = 0.35;
constexpr double kSettlingTime = 10;
/// The error goes as jitter times interval, so this holds it steady between the two limits.
constexpr double kJitterTimesInterval = 120e-6;

/// More probes than this in flight mean that nobody is there, and the rate backs off.
constexpr int kPatientProbes = 32;
constexpr int kBackedOffProbes = 96;
constexpr double kSilentInterval = 0.2;

/// A send from cold caches takes some 20 us longer after its timestamp, which would count as
/// asymmetry. So at these intervals probes go in pairs, and the first warms the way for the second.
constexpr double kShortestPaired = 0.1;
constexpr double kLongestPaired = 0.5;

constexpr double kGoldenRatio = 0.6180339887498949;
constexpr double kDitherDepth = 0.4;

}  // namespace

Nanoseconds ProbeSchedule::onSent(Nanoseconds least) {
  unanswered_ = std::min(unanswered_ + 1, kBackedOffProbes);
  const double silence =
      static_cast<double>(unanswered_ - kPatientProbes) / (kBackedOffProbes - kPatientProbes);
  double interval =
      std::max({kBurstInterval, interval_, silence * kSilentInterval, toSeconds(least)});
  const bool paired = interval > kShortestPaired && interval < kLongestPaired;
  midPair_ = paired && !midPair_;
  if (midPair_) return Nanoseconds(0);
  if (paired) interval *= 2;
  // Uneven spacing keeps probes from falling in step with Wi-Fi beacons or timer ticks.
  dither_ = std::fmod(dither_ + kGoldenRatio, 1.0);
  return fromSeconds(interval * (1 + kDitherDepth * (dither_ - 0.5)));
}

void ProbeSchedule::onAnswered(double age, double jitter) {
  const double quietJitter = kJitterTimesInterval / kQuietInterval;
  const double settled = kJitterTimesInterval / std::max(jitter, quietJitter);
  interval_ = std::max(settled, kNoisyInterval) * std::min(1.0, age / kSettlingTime);
  unanswered_ = 0;
}

}  // namespace tactus
