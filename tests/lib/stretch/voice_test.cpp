#include "lib/stretch/voice.hpp"

#include <cmath>
#include <mutex>
#include <random>

#include <gmock/gmock.h>
#include <tactus/error.hpp>

#include "tests/lib/stretch/lab/measures.hpp"
#include "tests/support/realtime_trap.hpp"

namespace tactus::stretch::lab {
namespace {

// A 220 Hz tone at half scale bends by 0.0004 a frame, and a cut in it by up to 1.
constexpr float kClick = 0.004f;

/// Plays a voice block by block, with no warning of any change.
struct Performance {
  explicit Performance(const Source& played, Mode mode) : source(played), voice(kRate, mode) {}

  StraightPath path() const { return {position, speed * source.sampleRate / kRate, pitch}; }

  void play(int frames, int block = kBlock) {
    for (int done = 0; done < frames; done += block) {
      for (Samples& channel : out.channels) channel.resize(channel.size() + block);
      const test::RealtimeTrap trap;
      voice.process(source, path(), &out.channels[0].back() + 1 - block,
                    &out.channels[1].back() + 1 - block, block);
      violations += trap.violations();
      position = path().position(block);
    }
  }

  /// After the start, which is a cut.
  float sharpestCorner() const {
    return test::sharpestCorner(std::span(out.channels[0]).subspan(2000));
  }

  Source source;
  Voice voice;
  double position = 0;
  double speed = 0.8;
  double pitch = 1;
  Clip out = blank(0);
  long violations = 0;
};

const Clip& lowTone() {
  static const Clip kClip = analysed(chord({220}, 4, kRate, 0.5));
  return kClip;
}

class EveryMode : public testing::TestWithParam<Mode> {};
INSTANTIATE_TEST_SUITE_P(, EveryMode, testing::ValuesIn(kModes),
                         [](const auto& mode) { return nameOf(mode.param); });

TEST_P(EveryMode, ChangesToEveryOtherWithoutAClick) {
  Performance show(lowTone().source(), GetParam());
  for (const Mode other : kModes) {
    show.play(5000);
    show.voice.setMode(other);
    show.play(other == Mode::kRing ? 200 : 5000);  // Once, back again in mid-fade.
    show.voice.setMode(GetParam());
  }
  EXPECT_LT(show.sharpestCorner(), kClick);
}

TEST_P(EveryMode, ChangesSpeedAndPitchWithoutAClick) {
  Performance show(lowTone().source(), GetParam());
  const std::pair<double, double> settings[] = {{1, 1},     {0.25, 1}, {1.2, 1},  {1.2, 1.2},
                                                {0.5, 0.8}, {1, 1},    {0.6, 0.7}};
  for (const auto& [speed, pitch] : settings) {
    show.speed = speed;
    show.pitch = pitch;
    show.play(9000);
  }
  // A step in frequency is itself a corner: here, of up to 0.014.
  EXPECT_LT(show.sharpestCorner(), 0.016);
}

TEST_P(EveryMode, PlaysBeforeTheAnalysisAndTakesItUpWithoutAClick) {
  Performance show(lowTone().source(), GetParam());
  show.source.analysis = nullptr;
  show.play(12000);
  EXPECT_GT(test::rms(show.out.channels[0]), 0.15);
  show.source = lowTone().source();
  show.play(12000);
  EXPECT_LT(show.sharpestCorner(), kClick);
}

TEST_P(EveryMode, JumpsWithoutAClick) {
  Performance show(lowTone().source(), GetParam());
  for (const double target : {70001, 30100, 99950}) {
    show.play(5000);
    show.voice.jump(show.source, show.path());
    show.position = target;
  }
  show.play(5000);
  EXPECT_LT(show.sharpestCorner(), kClick);
}

TEST_P(EveryMode, LoopsWithoutAClickWhereverTheLoopIsCutAndWhenItMoves) {
  Performance show(lowTone().source(), GetParam());
  show.position = show.source.loopStart = 10000;
  show.source.loopEnd = 16100;
  show.play(30000);
  show.position = static_cast<double>(show.source.wrap(std::lround(show.position)));
  show.source.loopEnd = 20050;
  show.play(30000);
  EXPECT_LT(show.sharpestCorner(), kClick);
  EXPECT_GT(test::rms(test::between(show.out.channels[0], 1, 1.2, kRate)), 0.15);
}

TEST_P(EveryMode, KeepsASeamlessFileSeamlessWhenItLoops) {
  const Clip clip = analysed({{test::tone(220, 0.5, kRate)}});
  for (const double speed : {0.61, 1.0, 1.37}) {
    Performance show(clip.source(), GetParam());
    show.source.loopEnd = show.source.frames;
    show.speed = speed;
    show.play(2 * kRate);
    EXPECT_LT(show.sharpestCorner(), kClick) << speed;
    if (GetParam() != Mode::kAuto && GetParam() != Mode::kVocoder) continue;
    for (int i = 1; i < 190; ++i) {
      const auto cycles = test::between(show.out.channels[0], i / 100.0, (i + 1) / 100.0, kRate);
      ASSERT_NEAR(test::peak(cycles), 0.5, 0.01) << speed << " " << i;
    }
  }
}

TEST_P(EveryMode, StartsAtOnceWithTheFirstHitWhole) {
  const Clip clip = analysed(strike({.count = 2}));
  Performance show(clip.source(), GetParam());
  show.speed = GetParam() == Mode::kRepitch || GetParam() == Mode::kRing ? 1 : 0.6;
  show.play(480, 16);
  EXPECT_LT(differenceDb(show.out.channels[0], clip.channels[0]), -60);
}

TEST_P(EveryMode, IsSilentOutsideTheSource) {
  const Clip clip = analysed(noise(0.2, 2));
  Performance show(clip.source(), GetParam());
  show.position = -0.4 * kRate;
  show.play(2 * kRate);
  EXPECT_LT(test::peak(test::between(show.out.channels[0], 0, 0.45, kRate)), 1e-4);
  EXPECT_GT(test::rms(test::between(show.out.channels[0], 0.55, 0.7, kRate)), 0.1);
  EXPECT_EQ(test::peak(test::between(show.out.channels[0], 1.2, 2, kRate)), 0);
}

TEST_P(EveryMode, SoundsTheSameInAnyBlockSize) {
  const Clip clip = analysed(chord(notes(330), 1, 44100));
  const auto played = [&](int block) {
    return render(clip.source(), {.mode = GetParam(), .map = steady(0.9), .block = block});
  };
  const Clip usual = played(kBlock);
  for (const int block : {16, 100, 4096}) {
    // Splices fall where blocks allow, so their phases differ.
    const bool splices = GetParam() == Mode::kWsola || GetParam() == Mode::kBeats;
    EXPECT_LT(spectralErrorDb(usual, played(block), steady(1)), splices ? -15 : -40) << block;
  }
}

TEST(Voice, NeverAllocatesLocksOrBlastsWhateverItIsAskedToDo) {
  std::vector<Clip> clips = {{{Samples()}},         {{Samples(1, 0.5f)}},
                             {{Samples(9000)}},     noise(0.3, 2, 8000),
                             noise(0.2, 1, 192000), stereo(chord(notes(55), 2)),
                             vowel(200, 700, 0.5),  strike({.count = 20, .secondsApart = 0.045})};
  for (Clip& clip : clips) clip = analysed(clip);
  Performance show(clips[0].source(), Mode::kAuto);
  std::mt19937 random(7);
  const auto within = [&](double low, double high) {
    return std::uniform_real_distribution(low, high)(random);
  };
  const auto oneIn = [&](unsigned count) { return random() % count == 0; };
  for (int change = 0; change < 1500; ++change) {
    if (oneIn(4)) {
      if (oneIn(2)) show.voice.jump(show.source, show.path());
      if (oneIn(2)) show.voice.reset();
      show.source = clips[random() % clips.size()].source();
      show.position = within(-2000, static_cast<double>(show.source.frames));
    }
    if (oneIn(8)) {
      show.source.loopStart = std::lround(within(-1000, 8000));
      show.source.loopEnd = show.source.loopStart + std::lround(std::exp2(within(0, 15)));
    }
    if (oneIn(16)) show.source.analysis = nullptr;
    if (oneIn(3)) show.voice.setMode(kModes[random() % std::size(kModes)]);
    if (oneIn(3))
      show.speed = oneIn(10) ? 0 : std::exp2(oneIn(10) ? within(-10, 10) : within(-2, 2));
    if (oneIn(3)) show.pitch = std::exp2(within(-5, 3));
    show.out = blank(0);
    show.play(2000, static_cast<int>(std::exp2(within(3, 12))));
    ASSERT_EQ(show.violations, 0) << change;
    for (const Samples& channel : show.out.channels) {
      ASSERT_TRUE(std::isfinite(test::rms(channel))) << change;
      ASSERT_LT(test::peak(channel), 4) << change;
    }
  }
}

TEST(Voice, LandsHitsOnTimeThroughTempoChangesThatComeUnannounced) {
  const Hits hits = {.count = 9};
  const Clip clip = analysed(strike(hits));
  const Map map = steps(80, 170, 0.93);
  Performance show(clip.source(), Mode::kAuto);
  const auto positionAt = [&](int frame) { return kRate * map.toSource(1.0 * frame / kRate); };
  for (int frame = 0; show.position < static_cast<double>(show.source.frames); frame += kBlock) {
    show.speed = (positionAt(frame + kBlock) - positionAt(frame)) / kBlock;
    show.play(kBlock);
  }
  const HitReport report = judgeHits(clip, show.out, map, timesOf(hits));
  EXPECT_LT(report.worstErrorMs(), 0.25);
  EXPECT_EQ(report.lost + report.doubled, 0);
}

TEST(Source, LeavesASeamlessLoopAloneAndSmoothsAStep) {
  Clip clip = chord({1000}, 0.1);
  Source source = clip.source();
  source.loopEnd = source.frames;
  Samples read(source.frames);
  source.read(0, 5 * source.frames, static_cast<int>(source.frames), read.data());
  EXPECT_EQ(read, clip.channels[0]);

  source = lowTone().source();
  source.loopEnd = 1040;
  source.read(0, 0, static_cast<int>(read.size()), read.data());
  EXPECT_LT(test::sharpestCorner(read), 0.03);
}

TEST(Mode, IsFoundByItsNameAndAnUnknownOneIsRefusedWithTheList) {
  for (const Mode mode : kModes) EXPECT_EQ(modeNamed(nameOf(mode)), mode);
  EXPECT_THAT([] { modeNamed("warp"); },
              testing::ThrowsMessage<Error>(testing::HasSubstr("auto, repitch, ring")));
}

TEST(RealtimeTrap, CatchesAllocationAndLocking) {
  std::mutex mutex;
  const test::RealtimeTrap trap;
  { const Voice voice(kRate); }
  EXPECT_GT(trap.heapCalls(), 0);
  const long locks = trap.locks();
  const std::lock_guard lock(mutex);
  EXPECT_EQ(trap.locks(), locks + 1);
}

}  // namespace
}  // namespace tactus::stretch::lab
