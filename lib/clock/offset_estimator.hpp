#pragma once

#include <deque>

#include "lib/clock/offset_filter.hpp"

namespace tactus {

/// What one probe proves, in seconds: no packet arrives before it is sent, so at `time` the offset
/// lay between `lower` and `upper`.
struct OffsetBracket {
  double time;
  double lower;
  double upper;

  double width() const { return upper - lower; }
  double middle() const { return (lower + upper) / 2; }
};

/// The offset and the drift at `now`, from at least one bracket, oldest first. `driftGuess` need
/// only be near: the last result will do.
///
/// Delays with a hard floor (queues) are best judged by the quickest packets, and delays without
/// one (Gaussian) by the average. So the brackets are cut into runs, each run is reduced to its
/// quickest packet each way, and a line is filtered through those. That is done for runs of several
/// lengths, from a twelfth of the history down to single probes, and the results are blended by
/// how well each has measured itself to do.
OffsetFit estimateOffset(const std::deque<OffsetBracket>& history, double now, double driftGuess);

}  // namespace tactus
