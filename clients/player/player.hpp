#pragma once

#include <memory>
#include <mutex>

#include "clients/cpp/session.hpp"
#include "clients/player/options.hpp"
#include "lib/audio/output/playback.hpp"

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
  void forwardState(ServerTime from);

  /// The session and the playback each call the other, so the playback comes and goes under this.
  std::mutex mutex_;
  std::shared_ptr<const FollowedState> state_;
  std::unique_ptr<audio::Playback> playback_;
  Session session_;
};

}  // namespace tactus::player
