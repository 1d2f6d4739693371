#pragma once

#include <memory>
#include <mutex>

#include "clients/cpp/session.hpp"
#include "clients/player/options.hpp"
#include "lib/audio/output/playback.hpp"
#include "lib/midi/clock_output.hpp"

namespace tactus::player {

/// Follows a daemon and plays its song, for as long as it lives.
class Player {
 public:
  /// Throws Error if there is no sound card. The daemon need not be running yet.
  explicit Player(const Options& options);
  ~Player();

 private:
  SessionListener listener();
  audio::Playback::Options playbackOptions(const Options& options);
  std::unique_ptr<midi::ClockOutput> openMidi(const Options& options);
  void forwardState(ServerTime from);

  /// The session and the playback each call the other, so the outputs come and go under this.
  std::mutex mutex_;
  std::shared_ptr<const FollowedState> state_;
  std::unique_ptr<audio::Playback> playback_;
  std::unique_ptr<midi::ClockOutput> midi_;
  Session session_;
};

}  // namespace tactus::player
