#include "lib/clock/clock_mapping.hpp"

#include <algorithm>
#include <cmath>

namespace tactus {
namespace {

/// Small errors are spread over this long, which also averages the estimator's noise.
constexpr double kSlewSeconds = 1.5;

double clamp(double value, double low, double high) { return std::max(low, std::min(value, high)); }

}  // namespace

// Only the small correction passes through a double, so the result is good to a nanosecond however
// long the mapping has been in use.
ServerTime ClockMapping::toServer(LocalTime time) const {
  const Nanoseconds elapsed = time - local;
  const double seconds = toSeconds(elapsed);
  const double gained = drift * seconds + slew * clamp(seconds, 0, toSeconds(slewSpan));
  return server + elapsed + fromSeconds(gained);
}

LocalTime ClockMapping::toLocal(ServerTime time) const {
  const Nanoseconds elapsed = time - server;
  const double seconds = toSeconds(elapsed);
  const double slewed = clamp(seconds / (1 + drift + slew), 0, toSeconds(slewSpan));
  const double gained = (drift * seconds + slew * slewed) / (1 + drift);
  return local + elapsed - fromSeconds(gained);
}

double ClockMapping::rateAt(LocalTime time) const {
  const bool slewing = time >= local && time - local < slewSpan;
  return 1 + drift + (slewing ? slew : 0);
}

ClockMapping slewToward(const ClockMapping& current, const ClockMapping& target) {
  ClockMapping next = target;
  next.server = current.toServer(target.local);
  const double error = toSeconds(target.server - next.server);
  const double seconds = std::max(kSlewSeconds, std::fabs(error) / kMaxSlew);
  next.slew = error / seconds;
  next.slewSpan = fromSeconds(seconds);
  return next;
}

}  // namespace tactus
