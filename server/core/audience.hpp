#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "lib/song/shared_map.hpp"
#include "proto/osc.hpp"
#include "server/core/route.hpp"

namespace tactus::server {

/// What an OSC subscriber is sent.
struct Feed {
  bool ticks = true;
  bool horizons = true;
  bool events = true;
  Beats interval{1};  ///< Between ticks.
  Nanoseconds lead{0};
  osc::Precision precision = osc::Precision::kFloat;
  bool bundled = false;

  /// From the arguments of `subscribe`. Throws Error.
  static Feed parse(std::string_view topics, double subdivision, double leadMs,
                    std::string_view format);
};

struct Subscription {
  Route route;
  Feed feed;
  ServerTime since;
  bool fixed = false;  ///< From the config, and so never dropped.
  /// Those whose replies come here, oldest first.
  std::vector<Endpoint> senders{};
};

/// A client's own message, waiting for its beat.
struct Cue {
  Route route;
  Beats beat;
  ServerTime since;
  osc::Message message;
};

/// Those who listen over OSC. A value: copies are cheap.
class Audience {
 public:
  static constexpr std::size_t kMaxSubscriptions = 4096;
  static constexpr std::size_t kMaxCues = 4096;

  const SharedMap<Endpoint, Subscription>& subscriptions() const { return subscriptions_; }
  const SharedMap<std::uint64_t, Cue>& cues() const { return cues_; }

  /// Where `sender` hears its replies.
  Route replyRoute(const Route& sender) const;
  /// How messages to `peer` are to be written.
  Feed feedOf(const Endpoint& peer) const;

  void addFixed(const Route& target, const Feed& feed, ServerTime now);
  /// `port` is on the sender's own host; 0 is the one that it sent from.
  void subscribe(const Route& sender, std::uint16_t port, const Feed& feed, ServerTime now);
  /// Ends the subscription of `peer`, unless it is fixed, and its cues.
  void drop(const Endpoint& peer);

  void addCue(Cue cue);
  void removeCue(std::uint64_t id) { cues_.erase(id); }
  void clearCues(const Endpoint& peer);

  bool identical(const Audience& other) const {
    return subscriptions_.identical(other.subscriptions_) && cues_.identical(other.cues_);
  }

 private:
  void forgetSender(const Endpoint& sender, std::uint16_t subscribedPort);

  SharedMap<Endpoint, Subscription> subscriptions_;
  SharedMap<Endpoint, std::uint16_t> replyPorts_;
  SharedMap<std::uint64_t, Cue> cues_;
  std::uint64_t lastCue_ = 0;
};

}  // namespace tactus::server
