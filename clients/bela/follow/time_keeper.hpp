#pragma once

#include <array>

#include "clients/bela/follow/frame_clock.hpp"
#include "clients/bela/follow/message.hpp"
#include "clients/bela/follow/pace.hpp"
#include "lib/clock/clock_follower.hpp"

namespace tactus {
namespace bela {

/// Joins the card's clock, the host's, the daemon's and the horizon into a Timing. It does no I/O.
///
/// While the daemon's clock is unknown, as after a reboot, the last timing plays on.
class TimeKeeper {
 public:
  TimeKeeper(Card card, Nanoseconds latency);

  void observe(Progress progress, LocalTime now) { frames_.observe(progress, now); }

  bool pingDue(LocalTime now) const { return now >= nextPing_; }
  /// Send it at once.
  Message ping(LocalTime now);
  /// Returns whether we are subscribed.
  bool onPong(Reader pong, LocalTime arrival, LocalTime now);
  /// Returns the song's revision.
  double onHorizon(Reader message);

  /// True if timing() is new.
  bool update(LocalTime now);
  const Timing& timing() const { return timing_; }
  /// Whether timing() has ever been fit to play by.
  bool started() const { return started_; }
  ClockQuality quality(LocalTime now) const { return daemon_.quality(now); }

 private:
  /// What the daemon last said of the next few seconds.
  struct Outlook {
    double clockId = 0;
    ServerTime made;
    Horizon horizon;
    std::vector<MeterChange> meters;
  };

  void steerClock();

  Card card_;
  Nanoseconds latency_;  ///< From the call of `render` until its first frame is heard.
  FrameClock frames_;

  ClockFollower daemon_;
  double clockId_ = 0;  ///< The daemon's are above 0.
  std::array<LocalTime, 256> pingsSent_{};
  std::size_t pings_ = 0;
  LocalTime nextPing_ = LocalTime::min();

  Outlook outlook_;
  bool outlookIsNew_ = false;
  Pace steering_;
  Timing timing_;
  bool started_ = false;
};

}  // namespace bela
}  // namespace tactus
