#include <algorithm>
#include <cmath>
#include <random>
#include <thread>

#include "lib/audio/card_feed.hpp"
#include "lib/audio/parts.hpp"
#include "tests/lib/audio/stage.hpp"

namespace tactus::test {
namespace {

constexpr double kOnTime = 0.25e-3;

TempoMap ramp() { return TempoMap(90, {{Beats(8), 160, Shape::linear()}}); }

/// Of ramp(), worked out by hand.
double rampSeconds(double beat) { return 60 * 8 / 70.0 * std::log(1 + 70 * beat / (8 * 90)); }

void playHitsUnderTheRamp(Stage& stage) {
  stage.addClip("hits", {hits(4, 0.5, 44100)}, 44100);
  stage.deck.mode = "auto";
  stage.transport.setMap(at(0), ramp());
  stage.play("hits");
}

TEST(Engine, HitsFallWhereTheMapSaysThroughARamp) {
  Stage stage;
  playHitsUnderTheRamp(stage);
  stage.recordUntil(4);
  for (int beat = 1; beat < 8; ++beat) EXPECT_NEAR(stage.lateness(rampSeconds(beat)), 0, kOnTime);
}

TEST(Engine, APlayerThatJoinsLateWithOtherBlocksAgreesThroughEdits) {
  Stage early;
  Stage late(2, 1000);
  late.skipTo(0.9);
  for (Stage* stage : {&early, &late}) {
    playHitsUnderTheRamp(*stage);
    stage->recordUntil(1.3);
    stage->setWarp("hits", WarpMap({{Beats(3.25), ClipSeconds(1.5)}, {Beats(4), ClipSeconds(2)}}));
    stage->publish(1.4);
    stage->recordUntil(2.5);
  }
  for (const double beat : {2.0, 3.25, 4.0}) {
    EXPECT_NEAR(early.lateness(rampSeconds(beat)), 0, kOnTime) << beat;
    EXPECT_NEAR(late.lateness(rampSeconds(beat)), 0, kOnTime) << beat;
  }
}

TEST(Engine, AWarpEditIsHeardFromItsInstantWithoutAClick) {
  Stage stage;
  stage.addClip("tone", {tone(100, 2, kRate)});
  stage.play("tone");
  stage.setWarp("tone", WarpMap({{Beats(4), ClipSeconds(1.7)}}));
  stage.publish(0.5);
  stage.recordUntil(1);
  EXPECT_NEAR(frequency(stage.heard(0.1, 0.495), kRate), 100, 0.01);
  EXPECT_NEAR(frequency(stage.heard(0.5, 1), kRate), 85, 0.01);
  EXPECT_LT(sharpestCorner(stage.heard(0.05, 1)), kNoClick);
}

TEST(Engine, TempoChangesThatArriveLateAreCaughtUpWithoutAClickOrADip) {
  Stage stage;
  stage.addClip("tone", {tone(100, 2, kRate)});
  stage.play("tone");
  for (int change = 1; change < 20; ++change) {
    const double due = change * 0.05;
    stage.recordUntil(due + 0.03);
    stage.transport.setTempo(at(due), 120 + 3 * (change % 2));
    stage.publish(due);
  }
  stage.recordUntil(1.2);
  EXPECT_LT(sharpestCorner(stage.heard(0.05, 1.2)), kNoClick);
  const double clipSeconds = stage.transport.timeline().beatAt(at(1.1)).value / 2;
  EXPECT_NEAR(stage.heard(1.1, 1.2)[0], 0.5 * std::cos(200 * std::numbers::pi * clipSeconds), 0.01);
}

TEST(Engine, AClipPlaysBeforeItsAnalysisAndTakesItUpWithoutAClick) {
  Stage stage;
  stage.addClip("tone", {tone(100, 2, kRate)});
  const auto analysis = std::exchange(stage.clips.at("tone").analysis, nullptr);
  stage.deck.mode = "auto";
  stage.transport.setTempo(at(0), 140);
  stage.play("tone");
  stage.clips.at("tone").analysis = analysis;
  stage.publish(0.6);
  stage.recordUntil(1);
  EXPECT_GT(rms(stage.heard(0.2, 0.5)), 0.3);
  EXPECT_LT(sharpestCorner(stage.heard(0.2, 1)), kNoClick);
}

TEST(Engine, ALeapOfTheClockIsFadedTo) {
  Stage stage;
  stage.addClip("tone", {tone(100, 2, kRate)});
  stage.play("tone");
  stage.recordUntil(0.3);
  stage.clockOffset = std::chrono::milliseconds(45);
  stage.recordUntil(0.6);
  EXPECT_LT(sharpestCorner(stage.heard(0.05, 0.6)), kNoClick);
  EXPECT_NEAR(stage.heard(0.5, 0.6)[0], -0.5, 0.01);
}

TEST(Engine, AnUpdateThatIsDueOvertakesOneThatIsNot) {
  Stage stage;
  stage.addClip("tone", {tone(100, 2, kRate)});
  stage.publish(1000);
  stage.play("tone");
  stage.recordUntil(0.1);
  EXPECT_GT(rms(stage.sound[0]), 0.3);
}

TEST(Engine, UpdatesMayStreamInFromAnotherThread) {
  Stage stage;
  stage.addClip("tone", {tone(100, 2, kRate)});
  stage.play("tone");
  std::jthread editor([&] {
    for (int edit = 0; edit <= 500; ++edit) {
      stage.deck.gain = 1 - edit / 1000.0;
      stage.publish(0);
      std::this_thread::yield();
    }
  });
  stage.recordUntil(3);
  editor.join();
  stage.recordUntil(3.1);
  EXPECT_LT(sharpestCorner(stage.heard(0.05, 3.1)), kNoClick);
  EXPECT_NEAR(peak(stage.heard(3.05, 3.1)), 0.25, 0.005);
}

TEST(Metronome, ClicksStartOnTheSampleAfterEachBeatOfARamp) {
  Stage stage;
  stage.song.click.on = true;
  stage.transport.setMap(at(0), ramp());
  stage.play("none");
  stage.recordUntil(4);
  for (int beat = 1; beat < 8; ++beat) {
    const auto near = stage.heard(rampSeconds(beat) - 0.1, 4);
    const float* first = &*std::ranges::find_if(near, [](float x) { return x != 0; });
    EXPECT_EQ(first - stage.sound[0].data(), std::ceil(rampSeconds(beat) * kRate));
  }
}

TEST(Metronome, ItFollowsTheMeterAndStopsShortOfTheStopBeat) {
  Stage stage(4);
  stage.song.click = {.on = true, .gain = 0.5, .channel = 3};
  stage.song.meters = MeterMap({{1, 3, 8}, {3, 2, 4}});
  stage.play("none");
  stage.transport.stop(at(2.6), Beats(1));
  stage.publish(2.6);
  stage.recordUntil(3.4);
  std::string pattern;
  for (int eighth = 0; eighth < 13; ++eighth) {
    const auto click = stage.heard(eighth * 0.25, eighth * 0.25 + 0.02, 2);
    pattern += peak(click) < 0.4 ? '.' : frequency(click, kRate) > 1000 ? 'X' : 'x';
  }
  EXPECT_EQ(pattern, "XxxXxxX.x.X..");
  EXPECT_EQ(peak(stage.sound[0]), 0);
}

TEST(Metronome, ALoopClicksOnceAtItsWrap) {
  Stage stage;
  stage.song.click.on = true;
  stage.transport.loop(at(0), {Beats(0), Beats(2)});
  stage.play("none");
  stage.recordUntil(1.2);
  EXPECT_NEAR(peak(stage.heard(1, 1.2)), peak(stage.heard(0, 0.2)), 1e-3);
}

TEST(Parts, NamingDecksLeavesOutAllElse) {
  Song song;
  song.decks.set("a", {});
  song.decks.set("b", {});
  song.click.on = true;
  EXPECT_EQ(audio::selectDecks(song, {}).decks.size(), 2);
  const Song onlyB = audio::selectDecks(song, {"b", "later"});
  EXPECT_EQ(onlyB.decks.size(), 1);
  EXPECT_NE(onlyB.decks.find("b"), nullptr);
  EXPECT_FALSE(onlyB.click.on);
  EXPECT_TRUE(audio::selectDecks(song, {"click"}).click.on);
}

/// A card that runs 100 ppm fast, and whose callbacks come up to 3 ms late.
class FeedFromACard : public testing::Test, protected Stage {
 protected:
  static constexpr int kBlock = 256;
  static constexpr double kCardRate = kRate * 1.0001;
  static constexpr double kDriverLatency = 0.02;
  static constexpr double kWayToSpeaker = 0.007;
  static constexpr double kLocalAhead = 1000;

  /// Sample i of `sound` leaves the speaker at server second i / kCardRate.
  void callUntil(double seconds, bool afterXrun = false) {
    const std::size_t first = sound[0].size();
    skipTo(std::round(seconds * kCardRate / kBlock) * kBlock / kRate);
    const RealtimeTrap trap;
    for (std::size_t frame = first; frame < sound[0].size(); frame += kBlock) {
      const double due = frame / kCardRate - kWayToSpeaker - kDriverLatency + kLocalAhead;
      const LocalTime now(fromSeconds(due + std::min(jitter(random), 0.003)));
      float* const out[] = {&sound[0][frame], &sound[1][frame]};
      feed.fill({out, kBlock, fromSeconds(kDriverLatency), afterXrun && frame == first}, now,
                mapping);
    }
    EXPECT_EQ(trap.violations(), 0);
  }

  double latenessOnCard(double seconds) const { return lateness(seconds * kCardRate / kRate); }

  std::minstd_rand random{1};
  std::exponential_distribution<double> jitter{1 / 0.0005};
  std::optional<ClockMapping> mapping{{LocalTime(fromSeconds(kLocalAhead)), at(0)}};
  audio::CardFeed feed{engine, {kRate, 2}, fromSeconds(kWayToSpeaker)};
};

TEST_F(FeedFromACard, HitsLeaveTheSpeakerOnTimeThroughJitterDriftAndAnXrun) {
  addClip("hits", {hits(4, 0.5, kRate)});
  play("hits");
  callUntil(5.2);
  for (Samples& channel : sound) channel.resize(channel.size() + 10 * kBlock);
  callUntil(9.2, true);
  for (int beat = 4; beat <= 18; ++beat) EXPECT_NEAR(latenessOnCard(beat / 2.0), 0, 1e-4) << beat;
  EXPECT_EQ(feed.xruns(), 1);
}

TEST_F(FeedFromACard, ItStaysWithinFullScaleAndFadesOutWithoutAClock) {
  addClip("tone", {tone(100, 2, kRate)});
  deck.gain = 4;
  play("tone");
  deck.gain = 1;
  publish(0.5);
  callUntil(1);
  mapping.reset();
  callUntil(1.2);
  EXPECT_EQ(peak(sound[0]), 1);
  EXPECT_LT(sharpestCorner(heard(0.6, 1.2)), kNoClick);
  EXPECT_EQ(peak(heard(1.05, 1.2)), 0);
}

}  // namespace
}  // namespace tactus::test
