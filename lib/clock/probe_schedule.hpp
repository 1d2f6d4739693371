#pragma once

#include <tactus/units.hpp>

namespace tactus {

/// When to probe: fast at first, then as seldom as the network's noise allows.
class ProbeSchedule {
 public:
  /// Notes a probe going out, and returns the wait before the next. On average that is at least
  /// `least`.
  Nanoseconds onSent(Nanoseconds least);

  /// `age` is how long the clock has been followed. `jitter` is the median round trip less the
  /// shortest. Both in seconds.
  void onAnswered(double age, double jitter);

 private:
  double interval_ = 0;
  int unanswered_ = 0;
  double dither_ = 0;
  bool midPair_ = false;
};

}  // namespace tactus
