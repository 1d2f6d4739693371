#pragma once

// What the bridge does in each role, on the song's thread.

#include "server/bridges/link_session.hpp"
#include "server/core/conductor.hpp"

namespace tactus::server {

/// Link knows only a straight line of beats, so our timeline is given to it as short chords.
class LinkLeader {
 public:
  /// If `acceptsTempo`, a peer's own change of tempo becomes a live one of ours.
  explicit LinkLeader(bool acceptsTempo) : acceptsTempo_(acceptsTempo) {}

  void step(LinkSession& link, Conductor& conductor, ServerTime now);

 private:
  /// Whether a peer's tempo was taken, and is still to be heard.
  bool yields(LinkSession& link, Conductor& conductor, ServerTime now);

  bool acceptsTempo_;
  std::optional<double> imposedBpm_;
  std::size_t peers_ = 0;
  ServerTime settledAt_;
  ServerTime yieldUntil_;
};

/// Takes the peers' tempo, and bends it to make up any difference of phase.
class LinkFollower {
 public:
  void step(const LinkSession& link, Conductor& conductor, ServerTime now);

 private:
  /// The peers' line, as it was when we last steered for it.
  struct Aim {
    ServerTime time;
    Beats beat;
    double bpm;
  };

  std::optional<Aim> aim_;
  std::optional<ServerTime> lastLanding_;
  bool peersPlayed_ = false;
};

}  // namespace tactus::server
