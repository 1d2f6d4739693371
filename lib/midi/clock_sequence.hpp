#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include <tactus/ticks.hpp>

namespace tactus::midi {

using Message = std::vector<std::uint8_t>;

inline constexpr int kPulsesABeat = 24;
inline constexpr std::uint8_t kSongPosition = 0xf2;
inline constexpr std::uint8_t kPulse = 0xf8;
inline constexpr std::uint8_t kStart = 0xfa;
inline constexpr std::uint8_t kContinue = 0xfb;
inline constexpr std::uint8_t kStop = 0xfc;

/// A timeline as MIDI clock. It is handed the time.
///
/// A song position counts sixteenths from beat 0. So after a start, a locate or a loop's wrap, a
/// listener is started on the first sixteenth that is played, and not during a count-in.
class ClockSequence {
 public:
  using Send = std::function<void(const Message&)>;

  explicit ClockSequence(ServerTime from);

  /// Sends all that is due by `now`, and says when to call again if the timeline stays as it is.
  std::optional<ServerTime> advance(const Timeline& timeline, ServerTime now, const Send& send);
  /// Stops the listener, if it runs.
  void stop(const Send& send);

 private:
  void cue(std::int64_t pulse, const Send& send);

  TickCursor cursor_;
  /// The pulse that a running listener takes the next one to be.
  std::optional<std::int64_t> expected_;
};

}  // namespace tactus::midi
