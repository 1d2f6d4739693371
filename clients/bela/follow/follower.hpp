#pragma once

#include <string>

#include "clients/bela/audio/controls.hpp"
#include "clients/bela/follow/scene_builder.hpp"
#include "clients/bela/follow/socket.hpp"
#include "clients/bela/follow/song_fetcher.hpp"
#include "clients/bela/follow/time_keeper.hpp"

namespace tactus {
namespace bela {

/// Talks with the daemon, and keeps an engine supplied. For one ordinary thread.
class Follower {
 public:
  Follower(Settings settings, Card card, Notices::Print print, Engine& engine,
           CommandQueue& commands);

  /// Does what is due, and then waits up to 3 ms for a packet. Trouble becomes a notice.
  void step();

 private:
  enum class Contact { kAwaited, kFollowing, kLost };

  void watchCard();
  void receive();
  void handle(const Message& message, LocalTime arrival);
  void onReply(Reader reply);
  void onRefusal(Reader refusal);
  void keepSubscribed(LocalTime now);
  void sendCommands();
  void supplyEngine(LocalTime now);
  void tellOfContact(LocalTime now);
  void report(LocalTime now);

  Settings settings_;
  Engine& engine_;
  CommandQueue& commands_;
  Notices notices_;
  Socket socket_;
  TimeKeeper time_;
  SongFetcher fetcher_;
  SongCopy song_;  ///< As the last whole round of fetching left it.
  Samples samples_;
  SceneBuilder scenes_;

  Contact contact_ = Contact::kAwaited;
  bool subscribed_ = false;
  LocalTime lastHeard_ = hostNow();
  Pace opening_;
  Pace subscribing_;
  Pace reporting_;
  double dither_ = 0;
};

}  // namespace bela
}  // namespace tactus
