#pragma once

#include <deque>

#include "lib/clock/clock_mapping.hpp"
#include "lib/clock/clock_quality.hpp"
#include "lib/clock/exchange.hpp"
#include "lib/clock/offset_estimator.hpp"
#include "lib/clock/probe_schedule.hpp"

namespace tactus {

/// Learns the daemon's clock from probes: says when to send them, and turns their answers into a
/// mapping that never jumps once locked. It does no I/O and reads no clock.
///
/// If probes prove the mapping more than 10 ms out, as after a suspend, it locks afresh.
///
/// For one ordinary thread; hand copies of mapping() to the audio thread. When the daemon's clock
/// id changes, start again with a new ClockFollower.
class ClockFollower {
 public:
  /// Notes a probe going out, and returns the wait before the next, which may be 0. On average it
  /// is at least `least`.
  Nanoseconds onProbeSent(Nanoseconds least = Nanoseconds(0)) { return schedule_.onSent(least); }

  /// Takes an answered probe; `now` is when it was read. Late, repeated and impossible answers do
  /// no harm. Returns whether mapping() changed.
  bool add(const ProbeExchange& exchange, LocalTime now);

  /// Fit to play by once quality() has left LockState::kLocking.
  const ClockMapping& mapping() const { return mapping_; }

  ClockQuality quality(LocalTime now) const;

  /// How far `time` may be from the daemon's clock at `now`, and how far it must be.
  struct Disagreement {
    Nanoseconds atLeast;
    Nanoseconds atMost;
  };
  Disagreement check(ServerTime time, LocalTime now) const;

 private:
  OffsetBracket bracketOf(const ProbeExchange& exchange) const;
  bool isRepeat(LocalTime sent);
  bool contradicts(const ProbeExchange& exchange) const;
  void startFrom(const ProbeExchange& exchange);
  void remember(const OffsetBracket& bracket);
  void refit(LocalTime now);
  void proveAt(double time);
  void measureRoundTrips();
  double driftDoubt() const;

  ProbeSchedule schedule_;
  LocalTime localOrigin_;  ///< Brackets count from these two, so that doubles hold them exactly.
  ServerTime serverOrigin_;
  std::deque<OffsetBracket> history_;
  std::deque<LocalTime> answered_;  ///< When the latest probes to be answered were sent.
  OffsetFit fit_;
  OffsetBracket proven_{0, 0, 0};  ///< What recent probes prove together, at the last fit.
  ClockMapping mapping_;
  LocalTime lastAnswer_;
  double roundTrip_ = 0;
  double jitter_ = 0;
  int contradictions_ = 0;
  bool locked_ = false;
};

}  // namespace tactus
