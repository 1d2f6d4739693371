#include "lib/midi/clock_sequence.hpp"

#include <gtest/gtest.h>
#include <tactus/transport.hpp>

namespace tactus::midi {
namespace {

using namespace std::chrono_literals;

struct MidiClock : testing::Test {
  /// Wakes the sequence just when it asks to be woken.
  void pass(Nanoseconds duration) {
    const ServerTime end = now + duration;
    while (now < end) {
      const auto wake =
          sequence.advance(transport.timeline(), now, [this](const Message& m) { hear(m); });
      now = std::min(wake.value_or(end), end);
    }
  }

  void hear(const Message& message) {
    if (message[0] == kPulse) {
      pulses.push_back(now);
      ++run;
      return;
    }
    if (run > 0) heard += std::to_string(std::exchange(run, 0)) + " ";
    if (message[0] == kSongPosition)
      heard += "at" + std::to_string(message[1] + 128 * message[2]) + " ";
    if (message[0] == kStart) heard += "start ";
    if (message[0] == kContinue) heard += "continue ";
    if (message[0] == kStop) heard += "stop ";
  }

  ServerTime now{10s};
  Transport transport;
  ClockSequence sequence{now};
  std::vector<ServerTime> pulses;
  int run = 0;
  std::string heard;
};

TEST_F(MidiClock, EveryPulseIsOnTimeThroughARampAndFastChanges) {
  transport.setMap(now, TempoMap(90, {{Beats(16), 160, Shape::linear()}}));
  transport.play(now);
  std::size_t checked = 0;
  for (int step = 0; step < 2400; ++step) {
    if (step > 1600) transport.setTempo(now, 80 + step % 9 * 30);
    pass(5ms);
    for (; checked < pulses.size(); ++checked) {
      ASSERT_NEAR(transport.timeline().beatAt(pulses[checked]).value, checked / 24.0, 1e-7);
    }
  }
  EXPECT_EQ(checked, 1 + static_cast<std::size_t>(24 * transport.timeline().beatAt(now).value));
  EXPECT_EQ(heard, "start ");
}

TEST_F(MidiClock, AStopAndAPlayContinueFromTheSongPosition) {
  transport.play(now);
  pass(1s);
  transport.stop(now, Beats(4));
  pass(5s);
  EXPECT_EQ(heard, "start 96 stop ");
  transport.play(now);
  pass(1s);
  EXPECT_EQ(heard, "start 96 stop at16 continue ");
}

TEST_F(MidiClock, EachPassOfALoopIsCuedAndWhole) {
  transport.loop(now, {Beats(40), Beats(44)});
  transport.play(now, Beats(40));
  pass(5s);
  EXPECT_EQ(heard, "at160 continue 96 stop at160 continue 96 stop at160 continue ");
}

TEST_F(MidiClock, AListenerIsStartedOnASixteenthAndNotDuringACountIn) {
  transport.play(now, Beats(-1));
  pass(1s);
  EXPECT_EQ(heard, "24 start ");
  heard.clear();
  transport.locate(now, Beats(8.1));
  pass(1s);
  EXPECT_TRUE(heard.ends_with("stop 3 at33 continue ")) << heard;
}

}  // namespace
}  // namespace tactus::midi
