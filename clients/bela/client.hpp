#pragma once

// C++11, and right under -ffast-math, like all of this folder.

#include <atomic>
#include <cstdint>
#include <initializer_list>
#include <thread>

#include "clients/bela/audio/controls.hpp"
#include "clients/bela/audio/engine.hpp"
#include "clients/bela/follow/follower.hpp"

namespace tactus {
namespace bela {

/// A Tactus player for Bela: the engine for `render`, and a thread that follows the daemon.
class Client {
 public:
  /// `print` is called on the following thread, with a sentence for the user.
  Client(const Settings& settings, Card card, Notices::Print print);
  ~Client();
  Client(const Client&) = delete;
  Client& operator=(const Client&) = delete;

  /// Calls follow() for as long as the client lives, on an ordinary thread of its own.
  void start();
  /// Does what is due, and then waits up to 3 ms for the daemon.
  void follow() { follower_.step(); }

  // For `render`: nothing below locks, allocates or makes a system call.

  /// Call first in each block, and then nextFrame() once for each of its frames.
  void beginBlock(std::uint64_t framesElapsed, unsigned underruns) {
    engine_.beginBlock(framesElapsed, underruns);
  }
  Frame nextFrame() { return engine_.nextFrame(); }
  /// The song's beat, to within 64 frames.
  Beats beat() const { return engine_.beat(); }

  /// Takes the tap pin's level, once a frame.
  void readTapPin(bool level) {
    if (tap_.pressed(level)) send("/tactus/tempo/tap", {});
  }

  /// Sends a command, such as `send("/tactus/map/add", {16, 140})`, with up to eight numbers. Texts
  /// must outlive the client. A refusal is printed. False if it cannot be queued.
  bool send(const char* address, std::initializer_list<double> numbers) {
    return commands_.push(address, nullptr, numbers);
  }
  /// For the commands that start with a name: `send("/tactus/warp/pin", "amen", {4, 1.75})`.
  bool send(const char* address, const char* name, std::initializer_list<double> numbers) {
    return commands_.push(address, name, numbers);
  }

 private:
  Engine engine_;
  Button tap_;
  CommandQueue commands_;
  Follower follower_;
  std::atomic<bool> stopping_{false};
  std::thread thread_;
};

}  // namespace bela
}  // namespace tactus
