#include <algorithm>
#include <cmath>
#include <type_traits>

#include <gtest/gtest.h>

#include "lib/clock/numeric.hpp"
#include "tests/lib/clock/simulation.hpp"

namespace tactus::test {
namespace {

using namespace std::chrono_literals;

constexpr double kOneCent = 578e-6;

double p99(std::vector<double> values) { return quantile(values, 0.99); }
double worst(const std::vector<double>& values) { return std::ranges::max(values); }

LockState stateAt(const Outcome& outcome, double time) {
  return std::ranges::lower_bound(outcome.readings, time, {}, &Reading::time)->quality.state;
}

TEST(ClockMapping, InvertsToTheNanosecondBeforeDuringAndAfterASlew) {
  static_assert(std::is_trivially_copyable_v<ClockMapping>);
  const ClockMapping mapping{LocalTime(1000h), ServerTime(490'000h), 100e-6, -200e-6, 2s};
  for (const Nanoseconds since : {-5s, 0s, 1s, 2s, 3s, 86'400s}) {
    const LocalTime time = mapping.local + since;
    EXPECT_LE(std::chrono::abs(mapping.toLocal(mapping.toServer(time)) - time), 1ns);
    EXPECT_NEAR(toSeconds(mapping.toServer(time + 1s) - mapping.toServer(time)),
                mapping.rateAt(time), 2e-9);
  }
}

TEST(ClockMapping, GlidesOntoItsTargetWithoutAJump) {
  const ClockMapping current{LocalTime(0s), ServerTime(7s), 30e-6};
  const ClockMapping target{LocalTime(10s), ServerTime(17s + 5ms), -20e-6};
  const ClockMapping next = slewToward(current, target);
  EXPECT_EQ(next.toServer(target.local), current.toServer(target.local));
  EXPECT_NEAR(next.slew, kMaxSlew, 1e-12);
  EXPECT_LE(std::chrono::abs(next.toServer(LocalTime(60s)) - target.toServer(LocalTime(60s))), 2ns);
}

TEST(ClockFollower, HoldsTo30MicrosecondsOnACleanNetworkAndLocksAtOnce) {
  for (unsigned seed = 1; seed <= 20; ++seed) {
    const Outcome outcome = follow(cleanNetwork(), 90, seed);
    EXPECT_LT(outcome.settlingTime(30e-6), 0.2);
    EXPECT_NEAR(outcome.readings.back().quality.driftPpm, 100, 0.5);
  }
}

TEST(ClockFollower, HoldsTo100MicrosecondsUnderJitterAndLoss) {
  for (unsigned seed = 1; seed <= 20; ++seed) {
    const Outcome outcome = follow(uniformNetwork(), 90, seed);
    EXPECT_LT(outcome.settlingTime(1e-3), 3);
    EXPECT_LT(p99(outcome.errors(30)), 100e-6);
  }
}

TEST(ClockFollower, IsNotPulledAsideByPacketsThatComeFreakishlyEarly) {
  for (unsigned seed = 1; seed <= 12; ++seed) {
    EXPECT_LT(worst(follow(freakishNetwork(), 120, seed).errors(30)), 150e-6) << seed;
  }
}

TEST(ClockFollower, KeepsItsBoundAndThePitchOnEveryKindOfNetwork) {
  for (const Scenario& scenario : allScenarios()) {
    SCOPED_TRACE(scenario.name);
    for (unsigned seed = 1; seed <= 2; ++seed) {
      const Outcome outcome = follow(scenario, 330, seed);
      EXPECT_LT(outcome.settlingTime(1e-3), 3);
      EXPECT_LT(p99(outcome.errors(30)), 250e-6);
      EXPECT_LT(outcome.worstRateError(), kOneCent);
      EXPECT_EQ(outcome.brokenBounds(), 0);
    }
  }
}

TEST(ClockFollower, ProbesSeldomOnACleanNetworkForHours) {
  const double duration = 2 * 3600;
  const Outcome outcome = follow(cleanNetwork(), duration, 1);
  EXPECT_LT(outcome.probes / duration, 3);
  EXPECT_LT(worst(outcome.errors(1)), 30e-6);
}

TEST(ClockFollower, FreewheelsThroughAMinuteOfSilence) {
  Scenario scenario = cleanNetwork();
  scenario.reachable = [](double time) { return time < 60 || time > 120; };
  for (unsigned seed = 1; seed <= 20; ++seed) {
    const Outcome outcome = follow(scenario, 150, seed);
    EXPECT_EQ(stateAt(outcome, 59), LockState::kLocked);
    EXPECT_EQ(stateAt(outcome, 65), LockState::kFreewheeling);
    EXPECT_EQ(stateAt(outcome, 121), LockState::kLocked);
    EXPECT_LT(worst(outcome.errors(1)), 200e-6);
    EXPECT_EQ(outcome.brokenBounds(), 0);
  }
}

TEST(ClockFollower, SlewsAwayWhatALongSilenceCost) {
  Scenario scenario = cleanNetwork();
  scenario.reachable = [](double time) { return time < 60 || time > 1060; };
  scenario.local = [](double time) { return time + 5e-6 * std::max(0.0, time - 60); };
  const Outcome outcome = follow(scenario, 1200, 1);
  EXPECT_GT(worst(outcome.errors(1000)), 4e-3);
  EXPECT_LT(outcome.settlingTime(100e-6), 1100);
  EXPECT_LT(outcome.worstRateError(), kOneCent);
  EXPECT_EQ(outcome.brokenBounds(), 0);
}

TEST(ClockFollower, LocksAfreshAfterASuspend) {
  for (Scenario scenario : {cleanNetwork(), uniformNetwork()}) {
    scenario.reachable = [](double time) { return time < 40 || time > 100; };
    scenario.local = [](double time) { return time - std::clamp(time - 40, 0.0, 60.0); };
    EXPECT_LT(follow(scenario, 120, 1).settlingTime(1e-3), 103) << scenario.name;
  }
}

TEST(ClockFollower, SlewsOverASmallStepOfItsOwnClock) {
  Scenario scenario = cleanNetwork();
  scenario.local = [](double time) { return time + (time > 70 ? 2e-3 : 0); };
  EXPECT_LT(follow(scenario, 300, 1).settlingTime(50e-6), 90);
}

TEST(ClockFollower, IsOutByHalfAFixedAsymmetryAndSaysThatItMayBe) {
  Scenario scenario = cleanNetwork();
  scenario.back = [wire = scenario.back](double time, Random& random) {
    return wire(time, random) + 4e-3;
  };
  const Outcome outcome = follow(scenario, 60, 1);
  EXPECT_NEAR(outcome.readings.back().error, -2e-3, 20e-6);
  EXPECT_EQ(outcome.brokenBounds(), 0);
}

TEST(ClockFollower, BacksOffWhileNobodyAnswers) {
  Scenario scenario = cleanNetwork();
  scenario.reachable = [](double) { return false; };
  const Outcome outcome = follow(scenario, 100, 1);
  EXPECT_LT(outcome.probes, 700);
  EXPECT_EQ(stateAt(outcome, 99), LockState::kLocking);
}

TEST(ClockFollower, IsNotMovedByImpossibleAnswersOrOneWildOne) {
  ClockFollower follower;
  LocalTime now(1h);
  const auto answer = [&](ServerTime received, ServerTime replied) {
    now += 10ms;
    follower.add({now - 1ms, received, replied, now}, now);
  };
  const auto truth = [&] { return ServerTime(now.time_since_epoch() + 10ms - 500us); };
  for (int i = 0; i < 100; ++i) answer(truth(), truth());
  for (int i = 0; i < 10; ++i) {
    answer(ServerTime::min(), ServerTime::max());
    answer(truth() + 1s, truth());
    answer(truth() - 1s, truth() + 1s);
    follower.add({LocalTime::min(), truth(), truth(), now}, now);
  }
  answer(truth() + 1h, truth() + 1h);
  EXPECT_EQ(follower.quality(now).state, LockState::kLocked);
  EXPECT_NEAR(toSeconds(follower.mapping().toServer(now) - ServerTime(now.time_since_epoch())), 0,
              1e-6);
}

}  // namespace
}  // namespace tactus::test
