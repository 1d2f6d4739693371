#include "lib/midi/clock_sequence.hpp"

#include <algorithm>
#include <cmath>

namespace tactus::midi {
namespace {

constexpr int kPulsesASixteenth = kPulsesABeat / 4;
/// A listener needs a moment between being started and its first pulse.
constexpr std::chrono::milliseconds kCueLead{1};
/// After a longer stall, a burst of missed pulses would be worse than a new song position.
constexpr std::chrono::seconds kStalePulse{1};

}  // namespace

ClockSequence::ClockSequence(ServerTime from) : cursor_(Beats(1.0 / kPulsesABeat), from) {}

std::optional<ServerTime> ClockSequence::advance(const Timeline& timeline, ServerTime now,
                                                 const Send& send) {
  std::optional<Tick> tick;
  while ((tick = cursor_.peek(timeline)) && tick->time - kCueLead <= now) {
    if (now - tick->time > kStalePulse) {
      cursor_.restart(now);
      continue;
    }
    const std::int64_t pulse = std::llround(tick->beat.value * kPulsesABeat);
    if (pulse != expected_) cue(pulse, send);
    if (!cursor_.next(timeline, now)) return tick->time;
    send({kPulse});
    if (expected_) expected_ = pulse + 1;
  }

  if (!timeline.positionAt(now).playing) stop(send);
  std::optional<ServerTime> wake;
  if (const auto turn = timeline.nextDiscontinuity(now)) wake = turn->time;
  if (tick) wake = std::min(tick->time - kCueLead, wake.value_or(ServerTime::max()));
  return wake;
}

void ClockSequence::stop(const Send& send) {
  if (expected_) send({kStop});
  expected_.reset();
}

void ClockSequence::cue(std::int64_t pulse, const Send& send) {
  stop(send);
  if (pulse < 0 || pulse % kPulsesASixteenth != 0) return;
  expected_ = pulse;
  if (pulse == 0) return send({kStart});
  // Two bytes of seven bits, the low one first: it wraps after 4,096 beats.
  const std::int64_t sixteenth = pulse / kPulsesASixteenth;
  send({kSongPosition, static_cast<std::uint8_t>(sixteenth & 0x7f),
        static_cast<std::uint8_t>(sixteenth >> 7 & 0x7f)});
  send({kContinue});
}

}  // namespace tactus::midi
