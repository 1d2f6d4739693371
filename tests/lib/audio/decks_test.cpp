#include <algorithm>
#include <cmath>

#include "tests/lib/audio/stage.hpp"

namespace tactus::test {
namespace {

constexpr double kOneFrame = 1.01 / kRate;

class Decks : public testing::Test, protected Stage {
 protected:
  Decks() : Stage(4) {
    addClip("hits", {hits(4, 0.5, kRate)});
    addClip("tone", {tone(100, 2, kRate)});
  }

  /// From after the clip's own abrupt start.
  float sharpest(int channel = 0) const { return sharpestCorner(heard(0.05, 100, channel)); }

  float differenceFromHits(double from, double clipSeconds, double length) const {
    const auto source = between(clips.at("hits").decoded->samples[0], clipSeconds, 100, kRate);
    const auto played = heard(from, from + length);
    Samples difference(played.size());
    std::ranges::transform(played, source, difference.begin(), std::minus());
    return peak(difference);
  }
};

TEST_F(Decks, ALaunchWaitsForItsBeatAndKeepsTheHitThereWhole) {
  play("hits", 1);
  recordUntil(1);
  EXPECT_EQ(peak(heard(0, 0.495)), 0);
  EXPECT_LT(differenceFromHits(0.5, 0, 0.4), 0.01);
}

TEST_F(Decks, AStopOnABeatLetsNoneOfThatBeatsHitThrough) {
  play("hits");
  deck.launches[0].until = Beats(2);
  publish(0.3);
  recordUntil(1.2);
  EXPECT_NEAR(lateness(0.5), 0, kOneFrame);
  EXPECT_LT(peak(heard(0.9, 1.2)), 1e-3);
}

TEST_F(Decks, LaunchingIntoAToneRelaunchingAndStoppingDoNotClick) {
  addClip("other", {tone(130, 2, kRate)});
  setWarp("tone", WarpMap({{Beats(0), ClipSeconds(0.3)}}));
  setWarp("other", WarpMap({{Beats(0), ClipSeconds(0.3)}}));
  play("tone");
  deck.launches = {{"tone", Beats(0.5), Beats(0.5), Beats(1)},
                   {"other", Beats(1), Beats(1), Beats(1.6)}};
  publish(0);
  recordUntil(1);
  EXPECT_NEAR(frequency(heard(0.25, 0.49), kRate), 100, 0.1);
  EXPECT_NEAR(frequency(heard(0.5, 0.79), kRate), 130, 0.1);
  EXPECT_EQ(peak(heard(0.8, 1)), 0);
  EXPECT_LT(sharpest(), kNoClick);
}

TEST_F(Decks, ALoopOfWholeCyclesIsOneUnbrokenTone) {
  play("tone");
  recordUntil(4.5);
  Samples difference = tone(100, 4.5, kRate);
  std::ranges::transform(difference, sound[0], difference.begin(), std::minus());
  EXPECT_LT(peak(between(difference, 0.05, 4.5, kRate)), 0.01);
}

TEST_F(Decks, ALoopOfBrokenCyclesDoesNotClick) {
  deck.loopRange = ClipRange{Beats(0.503), Beats(1.01)};
  play("tone");
  recordUntil(2);
  EXPECT_GT(rms(heard(1.5, 2)), 0.3);
  EXPECT_LT(sharpest(), kNoClick);
}

TEST_F(Decks, ALoopThatIsNoWholeNumberOfFramesIsStillOnTimeAfterADay) {
  addClip("odd", {hits(2, 0.50001, 44100)}, 44100);
  setWarp("odd", WarpMap({{Beats(2), ClipSeconds(1.00002)}}));
  play("odd");
  clockOffset = std::chrono::hours(24);
  recordUntil(1.2);
  EXPECT_NEAR(lateness(0.5), 0, 1e-4);
  EXPECT_NEAR(lateness(1), 0, 1e-4);
}

TEST_F(Decks, AClipThatDoesNotLoopPlaysOnceAndAgainAfterALocate) {
  deck.loop = false;
  play("hits");
  transport.locate(at(3.5), Beats(1));
  publish(3.5);
  recordUntil(3.7);
  EXPECT_EQ(peak(heard(2.1, 3.49)), 0);
  EXPECT_LT(differenceFromHits(3.5, 0.5, 0.2), 0.01);
}

TEST_F(Decks, BeforeItsLaunchBeatALoopingDeckPlaysItsLoopAndThenItsIntro) {
  Samples intro = tone(200, 0.5, kRate);
  const Samples body = tone(100, 0.5, kRate);
  intro.insert(intro.end(), body.begin(), body.end());
  addClip("song", {intro});
  deck.loopRange = ClipRange{Beats(1), Beats(2)};
  play("song");
  deck.launches[0].beat = Beats(2);
  publish(0);
  recordUntil(2.5);
  EXPECT_NEAR(frequency(heard(0.1, 0.9), kRate), 100, 1);
  EXPECT_NEAR(frequency(heard(1.05, 1.45), kRate), 200, 1);
  EXPECT_NEAR(frequency(heard(1.55, 2.45), kRate), 100, 1);
}

TEST_F(Decks, GainAndMuteArriveOnTimeWithoutAClick) {
  play("tone");
  deck.gain = 0.25;
  publish(0.2);
  deck.mute = true;
  publish(0.4);
  deck.mute = false;
  publish(0.6);
  recordUntil(0.8);
  EXPECT_NEAR(peak(heard(0.1, 0.195)), 0.5, 0.005);
  EXPECT_NEAR(peak(heard(0.2, 0.39)), 0.125, 0.005);
  EXPECT_EQ(peak(heard(0.4, 0.595)), 0);
  EXPECT_NEAR(sound[0][std::lround(0.6 * kRate)], 0.125, 0.005);
  EXPECT_LT(sharpest(), kNoClick);
}

TEST_F(Decks, PitchMovesApartFromTempo) {
  addClip("high", {tone(400, 2, kRate)});
  deck.mode = "auto";
  transport.setTempo(at(0), 150);
  play("high");
  deck.pitch = 7;
  publish(0.6);
  recordUntil(1.3);
  EXPECT_NEAR(frequency(heard(0.2, 0.55), kRate), 400, 1);
  EXPECT_NEAR(frequency(heard(0.8, 1.3), kRate), 400 * std::exp2(7.0 / 12), 1.5);
}

TEST_F(Decks, EveryModeTakesOverWithoutAClick) {
  transport.setTempo(at(0), 100);
  play("tone");
  double seconds = 0;
  for (const stretch::Mode mode : stretch::kModes) {
    deck.mode = stretch::nameOf(mode);
    publish(seconds += 0.25);
  }
  recordUntil(seconds + 0.25);
  EXPECT_GT(rms(heard(seconds, seconds + 0.25)), 0.2);
  EXPECT_LT(sharpest(), kNoClick);
}

TEST_F(Decks, AMoveToOtherOutputsFadesAcrossAndKeepsTheSides) {
  addClip("stereo", {tone(100, 2, kRate), tone(150, 2, kRate)});
  play("stereo");
  deck.channel = 3;
  publish(0.3);
  deck.channel = 5;
  publish(0.6);
  recordUntil(0.8);
  EXPECT_EQ(peak(heard(0, 0.295, 2)), 0);
  EXPECT_EQ(peak(heard(0.3, 0.8, 0)), 0);
  EXPECT_NEAR(frequency(heard(0.3, 0.59, 2), kRate), 100, 0.1);
  EXPECT_NEAR(frequency(heard(0.3, 0.59, 3), kRate), 150, 0.1);
  for (int channel = 0; channel < 4; ++channel) {
    EXPECT_EQ(peak(heard(0.6, 0.8, channel)), 0);
    EXPECT_LT(sharpest(channel), kNoClick);
  }
}

TEST_F(Decks, OnTheLastOutputADeckIsFoldedToMono) {
  addClip("left", {tone(100, 2, kRate), Samples(2 * kRate)});
  deck.channel = 4;
  play("left");
  recordUntil(0.2);
  EXPECT_NEAR(peak(heard(0.05, 0.2, 3)), 0.25, 0.005);
}

TEST_F(Decks, StopPlayLocateAndLoopDoNotClick) {
  play("tone");
  transport.stop(at(0.2));
  transport.play(at(0.3));
  transport.locate(at(0.4), Beats(2.007));
  transport.loop(at(0.45), {Beats(2.1), Beats(2.413)});
  publish(0.1);
  recordUntil(1.2);
  EXPECT_EQ(peak(heard(0.2, 0.295)), 0);
  EXPECT_GT(rms(heard(0.3, 1.2)), 0.3);
  EXPECT_LT(sharpest(), kNoClick);
}

TEST_F(Decks, TheHitOnALoopsFirstBeatIsWholeOnEveryPass) {
  play("hits");
  transport.loop(at(0.1), {Beats(1), Beats(1.75)});
  publish(0.1);
  recordUntil(1.6);
  for (const double pass : {0.5, 0.875, 1.25}) EXPECT_LT(differenceFromHits(pass, 0.5, 0.3), 0.01);
}

TEST_F(Decks, ATransportLoopAsLongAsTheClipsChangesNothing) {
  Stage straight;
  for (Stage* stage : {static_cast<Stage*>(this), &straight}) {
    stage->addClip("chord", {tone(313, 1, kRate)});
    stage->deck.mode = "vocoder";
    stage->transport.setTempo(at(0), 150);
    if (stage != &straight) stage->transport.loop(at(0), {Beats(0), Beats(2)});
    stage->play("chord");
    stage->recordUntil(2);
  }
  Samples difference = sound[0];
  std::ranges::transform(difference, straight.sound[0], difference.begin(), std::minus());
  EXPECT_LT(peak(difference), 0.01);
}

TEST_F(Decks, TheShortestLoopAtTheFastestTempoIsNoBlast) {
  transport.setTempo(at(0), kMaxBpm);
  transport.loop(at(0), {Beats(0.5), Beats(0.5 + kMinInterval)});
  play("tone");
  recordUntil(0.2);
  EXPECT_LT(peak(sound[0]), 0.7);
}

TEST_F(Decks, AClipThatIsRemovedFadesOutAndIsThenFreed) {
  play("tone");
  const std::weak_ptr<const audio::DecodedAudio> memory = clips.at("tone").decoded;
  song.clips.erase("tone");
  clips.erase("tone");
  publish(0.2);
  recordUntil(0.3);
  EXPECT_LT(sharpest(), kNoClick);
  EXPECT_EQ(peak(heard(0.2, 0.3)), 0);
  EXPECT_FALSE(memory.expired());
  engine.collect();
  EXPECT_TRUE(memory.expired());
}

TEST_F(Decks, SilenceAndASingleSampleAreNoBlastInAnyMode) {
  addClip("silence", {Samples(kRate / 10)});
  addClip("sample", {{0.5F}});
  play("silence");
  double seconds = 0;
  for (const stretch::Mode mode : stretch::kModes) {
    for (const char* clip : {"silence", "sample"}) {
      deck.mode = stretch::nameOf(mode);
      deck.launches = {{clip, Beats(2 * seconds), Beats(2 * seconds), {}}};
      publish(seconds);
      seconds += 0.05;
    }
  }
  recordUntil(seconds);
  EXPECT_LT(peak(sound[0]), 1);
}

}  // namespace
}  // namespace tactus::test
