#pragma once

#include <map>
#include <optional>

#include "server/core/services.hpp"
#include "server/osc/messages.hpp"

namespace tactus::server {

/// Sends subscribers their ticks, cues, horizons and events, on the timing thread.
class Broadcaster {
 public:
  Broadcaster(Scheduler& timingThread, const Services& services);

  void update(Published published);
  void update(const Audience& audience);

  const Publication& published() const { return *published_; }
  const Audience& audience() const { return audience_; }
  const OscClock& clock() const { return clock_; }

 private:
  /// A cursor over the ticks of one subscriber, or the one tick of a cue.
  struct Schedule {
    TickCursor cursor;
    Route route;
    Feed feed;
    std::optional<osc::Message> cue{};
  };

  void updateTicks(const Endpoint& peer, const Subscription* was, const Subscription* is);
  void sendEvents(const pb::Update& update) const;
  void sendDueTicks();
  /// Sends what is due, and says when the next is. A cue that is sent is taken out.
  std::optional<ServerTime> advance(Schedule& schedule, ServerTime now) const;
  void sendHorizons();
  std::string horizonPacket(const Horizon& horizon, ServerTime now) const;

  Scheduler& thread_;
  const Services& services_;
  OscClock clock_;
  Published published_;
  Audience audience_;
  std::map<Endpoint, Schedule> ticks_;
  std::map<std::uint64_t, Schedule> cues_;
  std::unique_ptr<Alarm> tickAlarm_;
  std::unique_ptr<Alarm> horizonAlarm_;
  ServerTime lastHorizon_;
  int horizonRepeats_ = 0;
};

}  // namespace tactus::server
