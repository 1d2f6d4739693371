#pragma once

#include <atomic>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "clients/bela/client.hpp"
#include "tests/clients/bela/recording.hpp"

namespace tactus::bela {

/// Runs a Client as a board does, in 16-frame blocks of a sample clock that is off its rate.
///
/// A board has one core, on which `render` interrupts Linux. So here one thread renders every block
/// that is due, and only then lets the client follow. A busy host delays the following alone.
class Board {
 public:
  Board(const Settings& settings, double skewPpm);
  /// Fails the test if `render` has allocated or locked.
  ~Board();

  /// Returns once that much more is recorded, and the client has had its share of turns in it.
  void runFor(double seconds) const;
  /// Frames so far, those of underruns included.
  std::size_t now() const { return recorded_; }
  Recording recording() const;
  Frame latest() const { return recording_.at(now() - 1); }
  /// On the host's monotonic clock, which is the daemon's too.
  ServerTime heardAt(double frame) const;

  void underrun(int blocks) { blocksToLose_ = blocks; }
  /// Presses the tap button at this tempo from now on.
  void tapAt(double bpm) { tapFrames_ = std::lround(kCard.rate * 60 / bpm); }
  /// Calls `action` from the next `render`.
  void inRender(void (*action)(Client&)) { action_ = action; }

  /// All that the client has printed.
  std::string printed() const;
  int timesSaid(const std::string& text) const;
  /// Waits until it has printed `text` that many times.
  bool says(const std::string& text, int times = 1) const;

 private:
  void render();

  double rate_;
  ServerTime start_;
  Recording recording_;
  std::atomic<std::size_t> recorded_ = 0;
  std::uint64_t framesElapsed_ = 0;
  unsigned underruns_ = 0;
  long violations_ = 0;

  std::atomic<int> blocksToLose_ = 0;
  std::atomic<std::size_t> tapFrames_ = 0;
  std::atomic<void (*)(Client&)> action_ = nullptr;
  std::atomic<long> turns_ = 0;
  mutable std::mutex printing_;
  std::string printed_;

  Client client_;
  std::jthread thread_;
};

}  // namespace tactus::bela
