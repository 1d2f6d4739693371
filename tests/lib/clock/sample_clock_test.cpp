#include "lib/clock/sample_clock.hpp"

#include <algorithm>
#include <cmath>

#include <gtest/gtest.h>

#include "tests/lib/clock/simulation.hpp"

namespace tactus::test {
namespace {

using namespace std::chrono_literals;

struct Summary {
  double error = 0;
  double rateError = 0;
  int jumps = 0;
  int unannouncedSeams = 0;
};

/// Leaves out the first 20 s, and `recovery` after each xrun.
Summary summarise(const Card& card, double duration, double recovery = 0) {
  Summary summary;
  play(card, duration, 1, [&](const CardReading& block) {
    summary.unannouncedSeams += !block.seamless && !block.jumped ? 1 : 0;
    if (block.time < 20 || block.sinceXrun < recovery) return;
    summary.error = std::max(summary.error, std::abs(block.error));
    summary.rateError = std::max(summary.rateError, std::abs(block.rateError));
    summary.jumps += block.jumped ? 1 : 0;
  });
  return summary;
}

TEST(SampleClock, KeepsTwoCards100PpmApartWithin50MicrosecondsForAnHour) {
  const Summary fast = summarise({.ppm = 50, .frames = 128}, 3600);
  const Summary slow = summarise({.ppm = -50, .frames = 1024}, 3600);
  EXPECT_LT(fast.error + slow.error, 50e-6);
  EXPECT_EQ(fast.jumps + slow.jumps + fast.unannouncedSeams + slow.unannouncedSeams, 0);
  EXPECT_LT(std::max(fast.rateError, slow.rateError), 300e-6);
}

TEST(SampleClock, SeesThroughMillisecondsOfJitter) {
  const Summary summary = summarise({.ppm = 100, .frames = 1024, .meanLateness = 2e-3}, 3600);
  EXPECT_LT(summary.error, 50e-6);
  EXPECT_EQ(summary.jumps, 0);
}

TEST(SampleClock, RecoversFromXrunsWhetherOrNotTheyAreReported) {
  for (const bool reported : {true, false}) {
    const Card card{.ppm = 100, .xrunInterval = 7, .reportsXruns = reported};
    EXPECT_LT(summarise(card, 600, 0.2).error, 200e-6) << reported;
    const Summary summary = summarise(card, 600, 1);
    EXPECT_LT(summary.error, 50e-6) << reported;
    EXPECT_EQ(summary.unannouncedSeams, 0);
  }
}

TEST(SampleClock, DoesNotJumpWhenLateCallbacksCatchUp) {
  SampleClock clock(48000);
  LocalTime called;
  for (int block = 0; block < 2000; ++block) {
    const LocalTime due(block * 10ms);
    called = std::max(called, due + (block == 1500 ? 80ms : 0ms));
    const BlockTime time = clock.onBlock(called, 480, 0ms, false);
    EXPECT_EQ(time.jumped, block == 0) << block;
    EXPECT_LE(std::chrono::abs(time.start - due), 1us);
  }
}

TEST(SampleClock, DoesNotJumpWhenLongBlocksAreAllLateForAFewSeconds) {
  SampleClock clock(48000);
  for (int block = 0; block < 400; ++block) {
    const LocalTime due(block * 100ms);
    const Nanoseconds late = block > 300 && block < 340 ? 3ms + block % 5 * 1ms : 0ms;
    EXPECT_EQ(clock.onBlock(due + late, 4800, 0ms, false).jumped, block == 0) << block;
  }
}

TEST(SampleClock, AddsTheLatencyAndAnnouncesAChangeOfIt) {
  SampleClock clock(48000);
  EXPECT_EQ(clock.onBlock(LocalTime(0ms), 480, 5ms, false).start, LocalTime(5ms));
  EXPECT_FALSE(clock.onBlock(LocalTime(10ms), 480, 5ms, false).jumped);
  const BlockTime time = clock.onBlock(LocalTime(20ms), 480, -3ms, false);
  EXPECT_TRUE(time.jumped);
  EXPECT_EQ(time.start, LocalTime(17ms));
}

TEST(SampleClock, MeasuresTheCardsDrift) {
  SampleClock clock(48000);
  for (int block = 0; block < 6000; ++block) {
    clock.onBlock(LocalTime(fromSeconds(block * 0.01 / (1 + 80e-6))), 480, 0ms, false);
  }
  EXPECT_NEAR(clock.driftPpm(), 80, 0.1);
}

}  // namespace
}  // namespace tactus::test
