#include "lib/stretch/analysis.hpp"

#include <cmath>

#include <gmock/gmock.h>

#include "tests/lib/stretch/lab/measures.hpp"
#include "tests/support/files.hpp"

namespace tactus::stretch::lab {
namespace {

TEST(Transients, AreFoundToATenthOfAMillisecondAtAnySampleRate) {
  for (const int rate : {22050, 44100, 96000}) {
    const Hits hits = {.count = 12, .secondsApart = 0.0937, .chordLevel = 0.1, .rate = rate};
    const auto transients = findTransients(strike(hits).source());
    ASSERT_EQ(std::ssize(transients), hits.count) << rate;
    for (int i = 0; i < hits.count; ++i) {
      EXPECT_NEAR(1.0 * transients[i].frame / rate, i * hits.secondsApart, 1e-4) << rate;
    }
  }
}

TEST(Transients, AreNotDrawnEarlyByTheNoiseThatACodecSpreadsAheadOfAHit) {
  Clip clip = strike({.count = 2, .chordLevel = 0});
  const Samples preEcho = noise(0.006, 1).channels[0];
  for (size_t i = 0; i < preEcho.size(); ++i) clip.channels[0][kRate / 2 - 1 - i] += preEcho[i] / 3;
  EXPECT_NEAR(findTransients(clip.source()).at(1).frame, kRate / 2.0, 5);
}

TEST(Transients, AreNotHeardInBeatingChordsLowPulsesOrSteadyNoise) {
  for (const Clip& clip : {chord(notes(55), 2), vowel(41, 800, 1), noise(2, 2)}) {
    const auto transients = findTransients(clip.source());
    ASSERT_EQ(transients.size(), 1U);
    EXPECT_LT(transients[0].frame, 5) << "Only the start is one.";
  }
}

TEST(Transients, AreFoundInChannelsThatWouldCancel) {
  Clip clip = stereo(strike({.count = 4}));
  for (float& sample : clip.channels[1]) sample = -sample;
  EXPECT_EQ(findTransients(clip.source()).size(), 4U);
}

TEST(Transients, AreStrongerTheMoreTheyStandOut) {
  const auto strengthAt = [](double level) {
    const Clip clip = strike({.count = 2, .noiseLevel = level, .bodyLevel = 0});
    return findTransients(clip.source()).at(1).strength;
  };
  EXPECT_GT(strengthAt(0.5), strengthAt(0.001) + 0.3);
}

TEST(Analysis, ChoosesLongWindowsForHeldChordsAndShortOnesForDrums) {
  const Clip held = analysed(chord(notes(110), 2));
  EXPECT_GE(held.analysis->windows.sizeAt(held.source(), kRate), 16384);
  const Clip drums = analysed(load(test::loopPath("loop_amen.flac")));
  EXPECT_LE(drums.analysis->windows.sizeAt(drums.source(), kRate), 8192);
}

TEST(Analysis, MarksEveryPeriodOfAVoiceAndNoneOfNoise) {
  const double period = kRate / 137.0;
  const auto marks = findPitchMarks(vowel(137, 900, 1).source(), {});
  ASSERT_GT(marks.size(), 130U);
  for (size_t i = 10; i < 120; ++i) {
    EXPECT_NEAR(marks[i].period, period, 0.05);
    EXPECT_NEAR(marks[i + 1].frame - marks[i].frame, period, 0.05);
  }
  EXPECT_THAT(findPitchMarks(noise(1, 1).source(), {}), testing::IsEmpty());
}

TEST(Analysis, HoldsLittleMoreThanTheClip) {
  const Clip clip = analysed(chord({1400}, 2));
  EXPECT_LT(clip.analysis->bytes(), 1.2 * sizeof(float) * clip.channels[0].size());
}

TEST(Analysis, GivesUpWhenAskedToStop) {
  std::stop_source stop;
  stop.request_stop();
  EXPECT_EQ(analyse(noise(1, 1).source(), stop.get_token()), nullptr);
}

}  // namespace
}  // namespace tactus::stretch::lab
