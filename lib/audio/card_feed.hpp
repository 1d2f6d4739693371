#pragma once

#include <atomic>
#include <cstdint>
#include <optional>

#include "lib/audio/engine.hpp"
#include "lib/audio/fader.hpp"
#include "lib/clock/clock_mapping.hpp"
#include "lib/clock/sample_clock.hpp"

namespace tactus::audio {

/// Runs an engine from a sound card's callbacks: card time to local time to server time.
class CardFeed {
 public:
  /// `extraLatency` is what the driver does not know of, such as the way to the loudspeaker.
  CardFeed(Engine& engine, Format format, Nanoseconds extraLatency);

  /// For the audio thread, and real-time safe. Without a `mapping` it fades to silence.
  void fill(const Block& block, LocalTime now, const std::optional<ClockMapping>& mapping) noexcept;

  // For any thread.
  std::uint64_t blocks() const { return blocks_; }
  std::uint64_t xruns() const { return xruns_; }
  /// It is too late to change what is heard before this.
  ServerTime filledUntil() const { return filledUntil_; }

 private:
  Engine& engine_;
  Format format_;
  Nanoseconds extraLatency_;
  SampleClock cardClock_;
  ClockMapping mapping_{};
  Fader master_;
  std::atomic<std::uint64_t> blocks_ = 0;
  std::atomic<std::uint64_t> xruns_ = 0;
  std::atomic<ServerTime> filledUntil_ = ServerTime::min();
};

}  // namespace tactus::audio
