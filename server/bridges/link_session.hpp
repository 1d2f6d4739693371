#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include "proto/net/host_clock.hpp"

namespace tactus::server {

/// Our place among the Ableton Link peers, in the daemon's time. Only its source sees Link itself.
class LinkSession {
 public:
  static constexpr double kMinBpm = 20;

  struct Reading {
    double bpm = 0;
    /// In step with the peers' own, modulo the quantum.
    Beats beat;
    bool playing = false;
    /// When `playing` takes or took effect.
    ServerTime since;
  };

  /// Starts looking for peers, by multicast on every interface.
  LinkSession(HostClock clock, double bpm);
  ~LinkSession();

  std::size_t peers() const;
  Reading read(ServerTime time, Beats quantum) const;

  /// Sets everyone's tempo, and with a `beat` their phase, as at `time`.
  void impose(ServerTime time, double bpm, std::optional<Beats> beat, Beats quantum);
  void setPlaying(bool playing, ServerTime time);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace tactus::server
