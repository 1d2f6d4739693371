#include <cmath>
#include <cstdlib>

#include <gmock/gmock.h>

#include "tests/support/daemon.hpp"
#include "tests/support/sound.hpp"

namespace tactus::test {
namespace {

using testing::HasSubstr;

constexpr int kRate = 48'000;
constexpr double kOnTime = 0.25e-3;

/// From 90 to 160 BPM over 8 beats, worked out by hand.
double rampSeconds(double beat) { return 60 * 8 / 70.0 * std::log(1 + 70 * beat / (8 * 90)); }

class RenderCommand : public testing::Test {
 protected:
  RenderCommand() { setenv("TACTUS_CACHE", (folder / "cache").c_str(), 1); }

  void load(const std::string& name, const std::vector<Samples>& sound, int rate = kRate,
            int format = kFloatWav) {
    writeSound(daemon.media() / name, sound, rate, format);
    daemon.ask("clip load " + name + " " + name);
  }

  void useRamp() {
    daemon.ask("map clear 90");
    daemon.ask("map add 8 160 linear");
  }

  std::vector<Samples> render(const std::string& what, const std::string& flags) {
    daemon.ask("render " + what + " " + out.string() + " " + flags);
    return readSound(out);
  }

  static void expectHitsOnTheRamp(const Samples& sound, int rate, double tolerance) {
    EXPECT_EQ(sound.size(), std::lround(rampSeconds(8) * rate));
    for (int beat = 0; beat < 8; ++beat) {
      const double due = rampSeconds(beat);
      EXPECT_NEAR(onsetNear(sound, due, rate).value_or(-1), due, tolerance) << "beat " << beat;
    }
  }

  TempDir folder;
  std::filesystem::path out = folder / "out.wav";
  Daemon daemon;
};

TEST_F(RenderCommand, EveryFileTypeLandsItsHitsOnARamp) {
  useRamp();
  struct Kind {
    const char* name;
    int format;
    int rate;
    std::size_t channels;
    std::string mode = "auto";
  };
  // Lossy codecs smear attacks, so those files go through the mode that does not look for any.
  for (const Kind& kind : {Kind{"a.wav", SF_FORMAT_WAV | SF_FORMAT_PCM_16, 8000, 1},
                           Kind{"a.aiff", SF_FORMAT_AIFF | SF_FORMAT_PCM_24, 96000, 2},
                           Kind{"a.flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_16, 44100, 2},
                           Kind{"a.ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS, 22050, 1, "repitch"},
                           Kind{"a.mp3", kMp3, 44100, 2, "repitch"}}) {
    SCOPED_TRACE(kind.name);
    load(kind.name, {kind.channels, hits(8, 0.5, kind.rate)}, kind.rate, kind.format);
    expectHitsOnTheRamp(render(kind.name, "--beats 8 --mode " + kind.mode).at(1), kRate, kOnTime);
  }
}

TEST_F(RenderCommand, ModeRateAndLoopAreObeyed) {
  useRamp();
  load("two", {hits(2, 0.5, kRate)});
  expectHitsOnTheRamp(render("two", "--beats 8 --mode repitch --rate 44100 --loop").at(0), 44100,
                      kOnTime);
  EXPECT_EQ(peak(between(render("two", "--beats 8").at(0), 2, 4, kRate)), 0);
}

TEST_F(RenderCommand, PitchStaysPutUnderARampUnlessItIsAskedFor) {
  useRamp();
  load("tone", {tone(440, 4, kRate)});
  EXPECT_NEAR(frequency(render("tone", "--beats 4").at(0), kRate), 440, 1);
  EXPECT_NEAR(frequency(render("tone", "--beats 4 --pitch -12").at(0), kRate), 220, 1);
}

TEST_F(RenderCommand, AWarpMarkerSaysWhereTheFirstDownbeatIs) {
  load("hits", {hits(8, 0.35, kRate)});
  daemon.ask("warp pin hits 0 0.35");
  daemon.ask("warp pin hits 1 0.7");
  const Samples sound = render("hits", "--beats 4").at(0);
  for (const double due : {0.0, 0.5, 1.0, 1.5}) {
    EXPECT_NEAR(onsetNear(sound, due, kRate).value_or(-1), due, kOnTime);
  }
}

TEST_F(RenderCommand, TheMixHasEachDeckAndTheClickOnItsOwnOutputs) {
  useRamp();
  load("hits", {hits(2, 0.5, kRate)});
  load("tone", {tone(440, 1, kRate)});
  for (const char* words :
       {"deck play drums hits", "deck play pad tone", "deck channel pad 3", "deck gain pad 0.5",
        "deck play over tone", "deck stop over", "click on", "click channel 5"}) {
    daemon.ask(words);
  }
  const Finished finished = daemon.tactus("render --mix " + out.string() + " --beats 8");
  EXPECT_THAT(finished.err, testing::AllOf(HasSubstr("50%"), HasSubstr("100%")));
  const std::vector<Samples> mix = readSound(out);
  ASSERT_EQ(mix.size(), 6);
  expectHitsOnTheRamp(mix[0], kRate, kOnTime);
  EXPECT_NEAR(rms(mix[2]), 0.25 / std::sqrt(2), 0.01);
  expectHitsOnTheRamp(mix[4], kRate, kOnTime);
}

TEST_F(RenderCommand, OddFilesGiveNoBlastInAnyMode) {
  Samples spoilt = tone(440, 0.5, kRate);
  std::fill_n(spoilt.begin() + 1000, 50, NAN);
  spoilt.back() = INFINITY;
  load("nan", {spoilt});
  load("one", {{0.5F}});
  load("silence", {Samples(kRate / 2)});
  daemon.ask("map clear 100");
  for (const std::string mode : {"auto", "repitch", "ring", "wsola", "psola", "beats", "vocoder"}) {
    const std::string flags = "--beats 1 --mode " + mode;
    EXPECT_LT(peak(render("nan", flags).at(0)), 1) << mode;
    EXPECT_LT(peak(render("one", flags).at(0)), 1) << mode;
    EXPECT_EQ(peak(render("silence", flags).at(0)), 0) << mode;
  }
}

TEST_F(RenderCommand, AFileThatIsCutShortOrNotAudioMakesNoClip) {
  writeFile(daemon.media() / "cut.flac", readFile(loopPath("loop_amen.flac")).substr(0, 100'000));
  writeFile(daemon.media() / "text.wav", "no sound here");
  EXPECT_THAT(daemon.tactus("clip load a cut.flac").err, HasSubstr("cut short"));
  EXPECT_THAT(daemon.tactus("clip load a text.wav").err, HasSubstr("cannot be read as audio"));
  EXPECT_EQ(daemon.ask("clip list"), "");
}

TEST_F(RenderCommand, ARefusalSaysWhyAndSpoilsNoFile) {
  load("tone", {tone(440, 1, kRate)});
  load("changed", {tone(330, 1, kRate)});
  writeSound(daemon.media() / "changed", {tone(220, 1, kRate)}, kRate);
  writeFile(out, "earlier work");
  const std::string to = " " + out.string() + " ";
  for (const auto& [words, reason] : std::map<std::string, std::string>{
           {"tone" + to, "--beats N"},
           {to + "--beats 1", "usage"},
           {"none" + to + "--beats 1", "no clip"},
           {"tone" + to + "--beats -1", "more than 0"},
           {"tone" + to + "--beats 1e8", "4 GiB"},
           {"tone" + to + "--beats 1 --mode best", "vocoder"},
           {"tone" + to + "--beats 1 --pitch 25", "pitch"},
           {"--mix" + to + "--beats 1 --pitch 2", "no flag"},
           {"changed" + to + "--beats 1", "load the clip again"},
           {"tone " + (folder / "no/out.wav").string() + " --beats 1", "cannot write"}}) {
    const Finished finished = daemon.tactus("render " + words);
    EXPECT_EQ(finished.status, 1) << words;
    EXPECT_THAT(finished.err, HasSubstr(reason)) << words;
  }
  EXPECT_EQ(readFile(out), "earlier work");
  std::filesystem::remove_all(folder / "cache");
  EXPECT_EQ(std::ranges::distance(std::filesystem::directory_iterator(folder.path())), 1);
}

}  // namespace
}  // namespace tactus::test
