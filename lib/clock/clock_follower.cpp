#include "lib/clock/clock_follower.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "lib/clock/numeric.hpp"

namespace tactus {
namespace {

// Times are in seconds.
constexpr double kLongestRoundTrip = 5;
constexpr double kHistorySpan = 120;
constexpr std::size_t kHistorySize = 4096;
constexpr std::size_t kRecentProbes = 64;
constexpr double kLongestRefitInterval = 1;
constexpr double kRefitsPerAge = 16;

constexpr std::size_t kProbesToLock = 12;
/// Through more jitter than this, a few probes prove little, and the lock takes longer.
constexpr double kCalmJitter = 300e-6;
constexpr double kNoisyLockingTime = 1;
constexpr double kSilenceToFreewheel = 3;

constexpr int kContradictionsToRestart = 3;

// The error bound allows for the drift's estimate being off, and for heat or NTP changing the
// drift.
constexpr double kDriftDeviations = 5;
constexpr double kDriftChange = 25e-6;

/// ntpd may steer each host's clock by 500 ppm.
constexpr double kLargestDrift = 1000e-6;
/// While the drift is young it is held to what crystals do, lest it bend the pitch.
constexpr double kYouth = 4;
constexpr double kLargestYoungDrift = 150e-6;

/// Keeps differences of times from overflowing, whatever a packet holds.
bool isPlausible(ServerTime time) {
  const Nanoseconds far = Nanoseconds::max() / 2;
  return time.time_since_epoch() < far && time.time_since_epoch() > -far;
}

bool isPossible(const ProbeExchange& exchange) {
  return isPlausible(exchange.received) && isPlausible(exchange.replied) &&
         exchange.replied >= exchange.received && exchange.returned >= exchange.sent &&
         exchange.sent > exchange.returned - fromSeconds(kLongestRoundTrip) &&
         exchange.replied - exchange.received <= exchange.returned - exchange.sent;
}

}  // namespace

bool ClockFollower::add(const ProbeExchange& exchange, LocalTime now) {
  if (!isPossible(exchange) || isRepeat(exchange.sent)) return false;
  if (history_.empty()) {
    startFrom(exchange);
  } else if (contradicts(exchange)) {
    schedule_.onAnswered(0, jitter_);
    if (++contradictions_ < kContradictionsToRestart) return false;
    startFrom(exchange);
  }
  contradictions_ = 0;
  lastAnswer_ = now;
  remember(bracketOf(exchange));

  const double age = toSeconds(now - localOrigin_);
  const double refitInterval = std::min(kLongestRefitInterval, age / kRefitsPerAge);
  const bool due = history_.size() <= kProbesToLock || age - proven_.time >= refitInterval;
  if (due) refit(now);
  schedule_.onAnswered(locked_ ? age : 0, jitter_);
  return due;
}

ClockQuality ClockFollower::quality(LocalTime now) const {
  ClockQuality quality;
  if (history_.empty()) return quality;
  if (locked_) {
    const bool silent = toSeconds(now - lastAnswer_) > kSilenceToFreewheel;
    quality.state = silent ? LockState::kFreewheeling : LockState::kLocked;
  }
  quality.roundTrip = fromSeconds(roundTrip_);
  quality.driftPpm = -1e6 * mapping_.drift / (1 + mapping_.drift);
  quality.errorBound = check(mapping_.toServer(now), now).atMost;
  return quality;
}

ClockFollower::Disagreement ClockFollower::check(ServerTime time, LocalTime now) const {
  const Nanoseconds elapsed = now - localOrigin_;
  const double age = toSeconds(elapsed) - proven_.time;
  const double offset = toSeconds(time - serverOrigin_) - toSeconds(elapsed);
  const double distance = std::fabs(offset - proven_.middle() - fit_.drift * age);
  const double margin = std::fabs(proven_.width()) / 2 + std::fabs(age) * driftDoubt();
  return {fromSeconds(std::max(0.0, distance - margin)), fromSeconds(distance + margin)};
}

OffsetBracket ClockFollower::bracketOf(const ProbeExchange& exchange) const {
  const Nanoseconds sent = exchange.sent - localOrigin_;
  const Nanoseconds returned = exchange.returned - localOrigin_;
  // The drift while the probe was away widens or narrows the bracket, but equally on both sides.
  return {toSeconds(sent + returned) / 2, toSeconds(exchange.replied - serverOrigin_ - returned),
          toSeconds(exchange.received - serverOrigin_ - sent)};
}

bool ClockFollower::isRepeat(LocalTime sent) {
  if (std::find(answered_.begin(), answered_.end(), sent) != answered_.end()) return true;
  answered_.push_back(sent);
  if (answered_.size() > kRecentProbes) answered_.pop_front();
  return false;
}

bool ClockFollower::contradicts(const ProbeExchange& exchange) const {
  const double ahead = toSeconds(mapping_.toServer(exchange.sent) - exchange.received);
  const double behind = toSeconds(exchange.replied - mapping_.toServer(exchange.returned));
  // Before the lock, the mapping may be out by as much as a slow first probe allows.
  const double allowed =
      toSeconds(kLargestSlewedError) + (locked_ ? 0 : std::fabs(proven_.width()));
  return std::max(ahead, behind) > allowed;
}

void ClockFollower::startFrom(const ProbeExchange& exchange) {
  history_.clear();
  fit_ = OffsetFit();
  locked_ = false;
  localOrigin_ = exchange.sent;
  serverOrigin_ = exchange.received;
}

void ClockFollower::remember(const OffsetBracket& bracket) {
  history_.push_back(bracket);
  // At most two go for each that comes, so the drift is still known after a long silence.
  for (int dropped = 0; dropped < 2 && history_.size() > kRecentProbes; ++dropped) {
    const bool stale = bracket.time - history_.front().time > kHistorySpan;
    if (stale || history_.size() > kHistorySize) history_.pop_front();
  }
}

void ClockFollower::refit(LocalTime now) {
  const Nanoseconds elapsed = now - localOrigin_;
  const double time = toSeconds(elapsed);
  fit_ = estimateOffset(history_, time, fit_.drift);
  fit_.drift = limit(fit_.drift, kLargestDrift);
  proveAt(time);
  measureRoundTrips();

  ClockMapping target;
  target.local = now;
  target.server = serverOrigin_ + elapsed + fromSeconds(fit_.offset);
  target.drift = time > kYouth ? fit_.drift : limit(fit_.drift, kLargestYoungDrift);
  mapping_ = locked_ ? slewToward(mapping_, target) : target;

  const bool sure = jitter_ < kCalmJitter || time > kNoisyLockingTime;
  if (sure && history_.size() >= kProbesToLock) locked_ = true;
}

/// Carries the recent brackets forward to `time`, and keeps what they have in common.
void ClockFollower::proveAt(double time) {
  const auto end = history_.rbegin() + std::min(history_.size(), kRecentProbes);
  for (auto bracket = history_.rbegin(); bracket != end; ++bracket) {
    const double age = time - bracket->time;
    const double lower = bracket->lower + age * (fit_.drift - driftDoubt());
    const double upper = bracket->upper + age * (fit_.drift + driftDoubt());
    if (bracket == history_.rbegin()) proven_ = {time, lower, upper};
    if (lower > proven_.upper || upper < proven_.lower) return;  // A clock has stepped since.
    proven_ = {time, std::max(lower, proven_.lower), std::min(upper, proven_.upper)};
  }
}

/// The jitter is that of the calmest stretch: probing harder through congestion would only add to
/// it, and crowd the good probes out of the history.
void ClockFollower::measureRoundTrips() {
  const std::size_t stretch = std::min(history_.size(), kRecentProbes);
  std::vector<double> widths(stretch);
  for (std::size_t end = history_.size(); end >= stretch; end -= stretch) {
    for (std::size_t i = 0; i < stretch; ++i) widths[i] = history_[end - 1 - i].width();
    const double median = quantile(widths, 0.5);
    const double jitter = median - quantile(widths, 0);
    const bool newest = end == history_.size();
    if (newest) roundTrip_ = median;
    if (newest || jitter < jitter_) jitter_ = jitter;
  }
}

double ClockFollower::driftDoubt() const {
  return kDriftChange + kDriftDeviations * std::sqrt(std::max(0.0, fit_.driftVariance));
}

}  // namespace tactus
