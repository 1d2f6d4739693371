#include <cmath>

#include <gmock/gmock.h>

#include "tests/lib/stretch/lab/measures.hpp"
#include "tests/support/files.hpp"

namespace tactus::stretch::lab {
namespace {

using test::between;

double cents(double hertz, double wanted) { return 1200 * std::log2(hertz / wanted); }

void expectCleanHits(const Hits& hits, const Clip& clip, const Take& take) {
  const HitReport report = judgeHits(clip, render(clip.source(), take), take.map, timesOf(hits),
                                     std::min(0.1, take.map.toOutput(hits.secondsApart) / 4));
  EXPECT_LT(report.worstErrorMs(), 0.25);
  EXPECT_EQ(report.lost, 0);
  EXPECT_EQ(report.doubled, 0);
  EXPECT_LT(report.preEchoDb, -45);
}

TEST(Hits, LandOnTheirBeatsUnderConstantRampedAndSteppedTempos) {
  const Hits hits = {.count = 24};
  const Clip clip = analysed(strike(hits));
  for (const Mode mode : {Mode::kAuto, Mode::kVocoder, Mode::kWsola, Mode::kBeats}) {
    SCOPED_TRACE(nameOf(mode));
    for (const Map& map :
         {steady(100 / 120.0), steady(150 / 120.0), ramp(90, 160, 24), steps(100, 140, 4)}) {
      expectCleanHits(hits, clip, {.mode = mode, .map = map});
    }
  }
}

TEST(Hits, LandOnTheirBeatsFromAQuarterOfTheSpeedToFourTimesIt) {
  const Hits hits = {.count = 6, .noiseDecay = 0.02, .chordLevel = 0.1, .rate = 44100};
  const Clip clip = analysed(stereo(strike(hits)));
  for (const double speed : {0.25, 0.5, 2.0, 4.0}) {
    SCOPED_TRACE(speed);
    expectCleanHits(hits, clip, {.map = steady(speed)});
  }
}

TEST(Hits, LandOnTheirBeatsWhenTransposed) {
  const Hits hits = {.count = 6, .noiseDecay = 0.001};
  const Clip clip = analysed(strike(hits));
  for (const double shift : {-7, 3, 12}) {
    const Take take = {.map = steady(0.8), .pitch = semitones(shift)};
    const HitReport report = judgeHits(clip, render(clip.source(), take), take.map, timesOf(hits));
    EXPECT_LT(report.worstErrorMs(), 0.25) << shift;
    EXPECT_EQ(report.errorsMs.size(), 6U) << shift;
  }
}

TEST(Hits, DoNotDriftOver640BeatsOfStepsAndAPlayerThatJoinsLateAgrees) {
  const Hits hits = {.count = 8};
  const Clip clip = analysed(strike(hits));
  Source looped = clip.source();
  looped.loopEnd = looped.frames;
  const Map map = steps(100, 140, 4);
  const double lastPass = map.toOutput(79 * clip.seconds());
  for (const double joinAt : {0.0, lastPass - 0.123}) {
    const Clip out = render(looped, {.map = map, .seconds = lastPass + 5, .joinAt = joinAt});
    const Map ofLastPass = {{}, [&](double second) { return lastPass + map.toOutput(second); }};
    const HitReport report = judgeHits(clip, out, ofLastPass, timesOf(hits));
    EXPECT_EQ(report.lost, 0);
    EXPECT_LT(report.worstErrorMs(), 0.05) << joinAt;
  }
}

TEST(Hits, OfARealLoopKeepTheirPlaces) {
  const Clip clip = analysed(load(test::loopPath("loop_breakbeat.flac"), kRate));
  std::vector<double> seconds;
  for (const Transient& hit : clip.analysis->transients) seconds.push_back(1.0 * hit.frame / kRate);
  ASSERT_GE(seconds.size(), 8U);
  const Map map = steady(0.75);
  const HitReport report = judgeHits(clip, render(clip.source(), {.map = map}), map, seconds, 0.02);
  EXPECT_EQ(report.lost, 0);
  EXPECT_LT(report.medianErrorMs(), 0.25);
}

TEST(Auto, KeepsChordsPure) {
  const std::vector<double> chords[] = {notes(440), notes(220), notes(110), notes(73.4, {0, 3, 7}),
                                        notes(196, {0, 4, 7, 11, 12, 14})};
  for (const auto& partials : chords) {
    const Clip clip = analysed(chord(partials, 7, 44100, 0.1));
    EXPECT_LT(strayDb(render(clip.source(), {.map = steady(0.8)}).channels[0], partials), -65)
        << partials[0];
  }
}

TEST(Auto, FollowsAGlidingPitchWithinFiveCents) {
  const Clip clip = analysed(chord({440}, 3));
  const Pitch glide = [](double second) { return 0.5 + second / 2; };
  const Clip out = render(clip.source(), {.map = steady(1.3), .pitch = glide});
  for (int tenth = 1; tenth < 21; ++tenth) {
    const double second = tenth / 10.0;
    const double hertz =
        centroidHertz(between(out.channels[0], second - 0.04, second + 0.04, kRate));
    EXPECT_NEAR(cents(hertz, 440 * glide(second)), 0, 5) << second;
  }
}

TEST(Auto, KeepsTheStereoImage) {
  Clip clip = stereo(load(test::loopPath("loop_amen.flac")));
  for (size_t i = 0; i < clip.channels[0].size(); ++i)
    clip.channels[1][i] = -0.3f * clip.channels[0][i];
  clip = analysed(clip);
  Clip out = render(clip.source(), {.map = steady(0.7), .pitch = semitones(2)});
  for (float& sample : out.channels[0]) sample *= -0.3f;
  EXPECT_LT(differenceDb(out.channels[1], out.channels[0]), -80);
}

TEST(Auto, KeepsTheSpectrumAndTheLevelOfARealMix) {
  const Clip clip = analysed(load(test::loopPath("loop_garzul.flac"), kRate));
  const Clip out = render(clip.source(), {.map = steady(0.8)});
  EXPECT_LT(spectralErrorDb(clip, out, steady(0.8)), -10);
  EXPECT_NEAR(test::rms(out.channels[0]) / test::rms(clip.channels[0]), 1, 0.1);
}

TEST(Modes, ReturnTheSourceWhenNothingIsStretched) {
  const Clip clip = analysed(stereo(load(test::loopPath("loop_amen.flac"), kRate)));
  for (const Mode mode : kModes) {
    if (mode == Mode::kPsola) continue;  // It moves each period to a mark.
    const Clip out = render(clip.source(), {.mode = mode});
    for (int c = 0; c < 2; ++c) {
      EXPECT_LT(differenceDb(out.channels[c], clip.channels[c]), -90) << nameOf(mode);
    }
  }
}

TEST(Auto, OnlyConvertsTheSampleRateWhenNothingIsStretchedWhereverItJoins) {
  const Clip clip = analysed(load(test::loopPath("loop_amen.flac")));
  ASSERT_NE(clip.rate, kRate);
  const Clip converted = render(clip.source(), {.mode = Mode::kRepitch, .joinAt = 0.4567});
  const Clip out = render(clip.source(), {.joinAt = 0.4567});
  EXPECT_LT(differenceDb(out.channels[0], converted.channels[0]), -80);
}

TEST(Modes, PlayTheRightPitchAtTheLimitsOfSpeedAndTransposition) {
  const Clip clip = analysed(chord({500}, 2.5, 44100));
  for (const Mode mode : {Mode::kAuto, Mode::kVocoder, Mode::kWsola, Mode::kBeats, Mode::kRing}) {
    for (const double speed : {0.25, 4.0}) {
      for (const double shift : {-24, 0, 24}) {
        const Clip out =
            render(clip.source(),
                   {.mode = mode, .map = steady(speed), .pitch = semitones(shift), .seconds = 0.5});
        const auto middle = between(out.channels[0], 0.2, 0.5, kRate);
        EXPECT_NEAR(cents(centroidHertz(middle), 500 * std::exp2(shift / 12)), 0, 1)
            << nameOf(mode) << " " << speed << " " << shift;
        EXPECT_NEAR(test::peak(middle), 0.2, 0.01) << nameOf(mode) << " " << speed << " " << shift;
      }
    }
  }
}

TEST(Repitch, MovesThePitchWithTheSpeedAndDoesNotAlias) {
  const Clip clip = chord({1000, 20500}, 11);
  const Clip out = render(clip.source(), {.mode = Mode::kRepitch, .map = steady(1.25)});
  EXPECT_LT(strayDb(out.channels[0], {1250}), -75);
}

TEST(Psola, MovesThePitchAndKeepsTheFormant) {
  const Clip clip = analysed(vowel(120, 1200, 1));
  for (const double shift : {-12, -5, 0, 7, 12}) {
    const Clip out = render(clip.source(),
                            {.mode = Mode::kPsola, .map = steady(0.7), .pitch = semitones(shift)});
    const auto middle = between(out.channels[0], 0.2, 1.2, kRate);
    EXPECT_NEAR(centroidHertz(middle), 1200, 80) << shift;
    const auto marks = findPitchMarks(out.source(), {});
    ASSERT_FALSE(marks.empty());
    EXPECT_NEAR(cents(kRate / marks[marks.size() / 2].period, 120), 100 * shift, 2) << shift;
  }
}

TEST(Beats, PlaysEachSliceUnstretchedAndFillsTheGaps) {
  const Clip clip = analysed(strike({.count = 4, .secondsApart = 0.25}));
  const Clip out = render(clip.source(), {.mode = Mode::kBeats, .map = steady(0.5)});
  for (int slice = 0; slice < 3; ++slice) {
    EXPECT_LT(differenceDb(between(out.channels[0], 0.5 * slice, 0.5 * slice + 0.2, kRate),
                           between(clip.channels[0], 0.25 * slice, 0.25 * slice + 0.2, kRate)),
              -90);
    const auto gap = between(out.channels[0], 0.5 * slice + 0.3, 0.5 * slice + 0.49, kRate);
    EXPECT_GT(test::rms(gap), 0.02);
    EXPECT_LT(test::sharpestCorner(gap), 0.001);
  }
}

}  // namespace
}  // namespace tactus::stretch::lab
