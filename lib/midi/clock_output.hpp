#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

#include "lib/midi/clock_sequence.hpp"

namespace tactus::midi {

/// Sends MIDI clock from a thread of its own, and stops the listener when it goes.
class ClockOutput {
 public:
  /// `now` reads the server's time, and is not called before the first update(). Everything is sent
  /// `latency` early.
  ClockOutput(ClockSequence::Send send, std::function<ServerTime()> now, Nanoseconds latency);

  /// From any thread.
  void update(const Timeline& timeline);

 private:
  void run(const std::stop_token& ending);

  ClockSequence::Send send_;
  std::function<ServerTime()> now_;
  Nanoseconds latency_;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::optional<Timeline> fresh_;
  std::jthread thread_;
};

}  // namespace tactus::midi
