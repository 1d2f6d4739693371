// These run on the host, and again on ARMv7 as Bela's flags build it.

#include <random>

#include <gtest/gtest.h>
#include <tactus/error.hpp>
#include <tactus/limits.hpp>

#include "clients/bela/audio/controls.hpp"
#include "clients/bela/follow/frame_clock.hpp"
#include "tests/clients/bela/stage.hpp"
#include "tests/support/realtime_trap.hpp"

namespace tactus::bela {
namespace {

double frames(double seconds) { return seconds * kCard.rate; }

/// Records an engine block by block, under the real-time trap.
class Stage {
 public:
  explicit Stage(double click, int pulsesPerBeat = 4)
      : engine({.click = click, .pulsesPerBeat = pulsesPerBeat}, kCard.rate) {}

  void playUntil(double seconds) {
    recording.reserve(static_cast<std::size_t>(frames(seconds)) + kCard.blockFrames);
    const test::RealtimeTrap trap;
    while (static_cast<double>(recording.size()) < frames(seconds)) {
      engine.beginBlock(recording.size() - lost_, 0);
      for (int frame = 0; frame < kCard.blockFrames; ++frame)
        recording.push_back(engine.nextFrame());
    }
    const long violations = trap.violations();
    EXPECT_EQ(violations, 0);
  }

  void underrun(std::size_t count) {
    lost_ += count;
    recording.resize(recording.size() + count);
  }

  void play(const DeckPlan& plan) {
    Scene scene;
    scene.decks[3] = plan;
    engine.publish(std::move(scene));
  }

  float at(double seconds) const { return recording.at(std::lround(frames(seconds))).left; }

  float largestStep() const {
    float largest = 0;
    for (std::size_t frame = 1; frame < recording.size(); ++frame) {
      largest = std::max(largest, std::abs(recording[frame].left - recording[frame - 1].left));
    }
    return largest;
  }

  Engine engine;
  Recording recording;

 private:
  std::size_t lost_ = 0;
};

void expectAt(const std::vector<double>& places, const std::vector<double>& seconds,
              double toleranceFrames) {
  ASSERT_EQ(places.size(), seconds.size());
  for (std::size_t index = 0; index < places.size(); ++index) {
    EXPECT_NEAR(places[index], frames(seconds[index]), toleranceFrames) << "number " << index;
  }
}

TEST(Engine, IsSilentUntilItHasATiming) {
  Stage stage(0.5);
  stage.playUntil(0.1);
  EXPECT_EQ(stage.largestStep(), 0);
  EXPECT_TRUE(pulsesIn(stage.recording).empty());
}

TEST(Engine, ClicksAndPulsesOnTheBeatsOfARamp) {
  Stage stage(0.5, 1);
  stage.engine.publish(timingOf({piece(0, 0, 0), piece(0.01, 0, 240, false, 1)}));
  stage.playUntil(1.1);
  std::vector<double> beats;  // Where 4 t + t^2 is whole.
  for (int beat = 0; beat <= 5; ++beat) beats.push_back(0.01 + std::sqrt(4.0 + beat) - 2);
  expectAt(onsetsIn(stage.recording), beats, 0.6);
  expectAt(pulsesIn(stage.recording), beats, 1.01);
}

TEST(Engine, ClicksEachUnitOfTheMeterAndHigherOnEachBar) {
  Stage stage(0.5);
  Timing timing = timingOf({piece(0, 3, 240)});
  timing.meters.push_back({Beats(4), Beats(0.5), Beats(1.5)});
  stage.engine.publish(timing);
  stage.playUntil(0.7);
  const std::vector<double> clicks = onsetsIn(stage.recording);
  expectAt(clicks, {0, 0.25, 0.375, 0.5, 0.625}, 1);
  const double pitches[] = {880, 1760, 880, 880, 1760};
  for (std::size_t index = 0; index < clicks.size(); ++index) {
    EXPECT_NEAR(hertzIn(stage.recording, clicks[index] + 1, clicks[index] + 400), pitches[index],
                9);
  }
}

TEST(Engine, GoesRoundTheLoopPastTheHorizonWithOnePulseAtEachWrap) {
  Stage stage(0, 2);
  Timing timing = timingOf({piece(0, 0, 600), piece(0.1, 0, 600, true)}, 0.15);
  timing.horizon.looping = true;
  timing.horizon.loopEnd = Beats(1);
  stage.engine.publish(timing);
  stage.playUntil(0.42);
  expectAt(pulsesIn(stage.recording), {0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4}, 1.01);
}

TEST(Engine, DoesNotPulseForTheBeatsThatALocateSkipsOrAStopLandsOn) {
  Stage stage(0, 1);
  stage.engine.publish(
      timingOf({piece(0, 0, 600), piece(0.15, 63.8, 600, true), piece(0.27, 65, 0)}));
  stage.playUntil(0.5);
  expectAt(pulsesIn(stage.recording), {0, 0.1, 0.17}, 1.01);
}

TEST(Engine, MakesUpThePulsesThatAnUnderrunSkips) {
  Stage stage(0, 24);
  Timing timing = timingOf({piece(0, 0, 125)});
  stage.engine.publish(timing);
  stage.playUntil(0.11);
  timing.lostFrames = 2000;
  stage.underrun(2000);
  stage.engine.publish(timing);
  stage.playUntil(0.51);
  const std::vector<double> pulses = pulsesIn(stage.recording);
  ASSERT_EQ(pulses.size(), 26);
  EXPECT_NEAR(pulses.back(), frames(0.5), 1.01);
}

TEST(Engine, PutsAClipsMarkersOnTheirBeatsInEachPassOfItsLoop) {
  const std::vector<float> audio = blips({0, 0.13}, 0.2);
  const WarpMap warp({{Beats(1), ClipSeconds(0.13)}, {Beats(2), ClipSeconds(0.2)}});
  Stage stage(0);
  stage.engine.publish(timingOf({piece(0, 8, 400)}));
  stage.play({.take = takeOf(sourceOf(audio), warp, 8, 2), .repitch = true});
  stage.playUntil(0.85);
  expectAt(onsetsIn(stage.recording), {0, 0.15, 0.3, 0.45, 0.6, 0.75}, frames(0.0005));
}

TEST(Engine, KeepsAStretchedClipsPitchUnlessItIsTransposedOrRepitched) {
  const std::vector<float> audio = sine(1000, 1);
  const auto pitchOf = [&](DeckPlan plan) {
    Stage stage(0);
    stage.engine.publish(timingOf({piece(0, 0, 150)}));
    plan.take = takeOf(sourceOf(audio), WarpMap(), 0, 0);
    stage.play(plan);
    stage.playUntil(0.3);
    return hertzIn(stage.recording, frames(0.05), frames(0.29));
  };
  EXPECT_NEAR(pitchOf({}), 1000, 10);
  EXPECT_NEAR(pitchOf({.pitch = 2}), 2000, 20);
  EXPECT_NEAR(pitchOf({.repitch = true}), 1250, 5);
}

TEST(Engine, ChangesClipWhenThePlayheadCrossesTheGateEvenAtALoopsWrap) {
  const std::vector<float> low(44100, 0.25F);
  const std::vector<float> high(44100, 0.75F);
  Stage stage(0);
  stage.engine.publish(timingOf({piece(0, 0.6, 120), piece(0.2, 0, 120, true)}));
  stage.play({.take = takeOf(sourceOf(high), WarpMap(), 0, 0),
              .outgoing = takeOf(sourceOf(low), WarpMap(), 0, 0),
              .pending = true,
              .gate = Beats(0),
              .gateId = 1});
  stage.playUntil(0.3);
  EXPECT_NEAR(stage.at(0.199), 0.25, 1e-3);
  EXPECT_NEAR(stage.at(0.203), 0.75, 1e-3);
  EXPECT_NEAR(stage.at(0.29), 0.75, 1e-3);
}

TEST(Engine, FadesADeckThroughALocateAChangeOfGainAndItsRemoval) {
  const std::vector<float> audio = sine(100, 1);
  Stage stage(0);
  stage.engine.publish(timingOf({piece(0, 0.005, 120), piece(0.1, 1.015, 120, true)}));
  DeckPlan plan{.take = takeOf(sourceOf(audio), WarpMap(), 0, 0)};
  stage.play(plan);
  stage.playUntil(0.2);
  plan.gain = 0.2F;
  stage.play(plan);
  stage.playUntil(0.3);
  stage.play({});
  stage.playUntil(0.31);
  EXPECT_NEAR(stage.at(0.05), 0.5, 0.01);
  EXPECT_NEAR(stage.at(0.15), -0.5, 0.01);
  EXPECT_NEAR(stage.at(0.25), -0.1, 0.01);
  EXPECT_EQ(stage.at(0.309), 0);
  EXPECT_LT(stage.largestStep(), 0.03);
}

TEST(Engine, SoundsTenStrokesOfFourSamplesAtOnceWhileScenesAreReplaced) {
  std::vector<std::vector<float>> audio;
  std::vector<stretch::Source> sources;
  for (const float level : {0.001F, 0.004F, 0.016F, 0.064F}) {
    sources.push_back(sourceOf(audio.emplace_back(22050, level), level > 0.01F ? 2 : 1));
  }
  Stage stage(0);
  stage.engine.publish(timingOf({piece(0, 0, 120)}));
  for (const double until : {0.15, 0.3}) {
    stage.engine.publish(strokesOf(sources, 10, 1));
    stage.playUntil(until);
    const double sum = 3 * (0.001 + 0.004) + 2 * (0.016 + 0.064);
    EXPECT_NEAR(stage.recording.back().left, sum, 1e-5);
    EXPECT_NEAR(stage.recording.back().right, sum, 1e-5);
  }
}

/// A card that runs off its nominal rate, seen by a thread that is sometimes held up.
class FrameClockTest : public testing::TestWithParam<double> {
 protected:
  void watch(double seconds) {
    for (const double end = now_ + seconds; now_ < end;) {
      now_ += 0.001 + 0.002 * share();
      const auto block = static_cast<std::int64_t>(now_ / blockSeconds()) - lostBlocks_;
      if (share() < 0.1) now_ += 0.004 * share();
      clock_.observe({block * kCard.blockFrames, underruns_}, LocalTime(fromSeconds(now_)));
    }
  }

  void lose(int blocks, bool reported) {
    lostBlocks_ += blocks;
    now_ += blocks * blockSeconds();
    underruns_ += reported ? 1 : 0;
  }

  double error() const {
    const std::int64_t block = clock_.frame() / kCard.blockFrames + lostBlocks_;
    return std::abs(toSeconds(clock_.hostTime().time_since_epoch()) - block * blockSeconds());
  }

  FrameClock clock_{kCard};

 private:
  double blockSeconds() const { return kCard.blockFrames / kCard.rate / (1 + GetParam() * 1e-6); }
  double share() { return std::uniform_real_distribution<>()(random_); }

  std::mt19937 random_{1};
  double now_ = 0;
  std::int64_t lostBlocks_ = 0;
  unsigned underruns_ = 0;
};

INSTANTIATE_TEST_SUITE_P(SkewPpm, FrameClockTest, testing::Values(-150, 150));

TEST_P(FrameClockTest, LearnsTheCardsRateAndPhase) {
  watch(20);
  EXPECT_LT(error(), 10e-6);
  EXPECT_NEAR(-1e6 * clock_.drift(), GetParam(), 1);
  EXPECT_EQ(clock_.lostFrames(), 0);
}

TEST_P(FrameClockTest, CountsLostBlocksWhetherOrNotTheyAreReported) {
  watch(10);
  lose(1, true);
  watch(0.02);
  EXPECT_EQ(clock_.lostFrames(), 16);
  lose(700, false);
  watch(0.1);
  EXPECT_EQ(clock_.lostFrames(), 701 * 16);
  EXPECT_LT(error(), 10e-6);
}

TEST_P(FrameClockTest, StartsAgainAfterAnUnderrunWhileItIsSettling) {
  watch(0.01);
  lose(40, true);
  watch(0.2);
  EXPECT_TRUE(clock_.settled());
  EXPECT_LT(error(), 50e-6);
}

TEST(Button, CountsABouncingPressOnceAndAPinThatStartsHighNever) {
  Button button(kCard.rate);
  int presses = 0;
  const auto hold = [&](bool level, double seconds) {
    for (int frame = 0; frame < frames(seconds); ++frame) presses += button.pressed(level) ? 1 : 0;
  };
  hold(true, 0.05);
  EXPECT_EQ(presses, 0);
  for (int press = 0; press < 2; ++press) {
    hold(false, 0.05);
    for (const bool level : {true, false, true, true, true, false, true}) hold(level, 0.003);
  }
  EXPECT_EQ(presses, 2);
}

TEST(CommandQueue, KeepsOrderAndRefusesWhatDoesNotFit) {
  CommandQueue queue;
  EXPECT_FALSE(queue.push("/long", nullptr, {1, 2, 3, 4, 5, 6, 7, 8, 9}));
  double pushed = 0;
  while (queue.push("/count", nullptr, {pushed})) ++pushed;
  double popped = 0;
  for (Command command{}; queue.pop(command); ++popped) EXPECT_EQ(command.numbers[0], popped);
  EXPECT_EQ(popped, 64);
}

TEST(SharedSources, StillRefuseWhatIsNotANumber) {
  EXPECT_FALSE(isFinite(INFINITY));
  EXPECT_THROW(WarpMap({{Beats(1), ClipSeconds(NAN)}}), Error);
}

}  // namespace
}  // namespace tactus::bela
