// Stiffness and strokes through the real daemon and CLI.

#include <cstdlib>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/support/daemon.hpp"
#include "tests/support/glide.hpp"

namespace tactus::test {
namespace {

using testing::AllOf;
using testing::DoubleNear;
using testing::HasSubstr;
using testing::Pointwise;

constexpr int kRate = 48'000;

template <typename... Words>
void expectRefusal(const Finished& finished, Words... words) {
  EXPECT_EQ(finished.status, 1);
  EXPECT_EQ(finished.out, "");
  EXPECT_THAT(finished.err, AllOf(HasSubstr(words)...));
}

/// The clip "hits" is a bar of eighth notes at 120 BPM.
class Shaping : public testing::Test {
 protected:
  Shaping() {
    setenv("TACTUS_CACHE", folder.path().c_str(), 1);
    Samples bar = hits(8, 0.25, kRate);
    bar.resize(2 * kRate);
    writeSound(daemon.media() / "hits.wav", {bar}, kRate);
    daemon.ask("clip load hits hits.wav 4");
  }

  double beatAt(double seconds) const {
    return daemon.numbers("warp beat hits " + std::to_string(seconds)).at(0);
  }

  Samples render(const std::string& what, const std::string& flags) const {
    const std::string wav = folder / "out.wav";
    daemon.ask("render " + what + " " + wav + " " + flags);
    return readSound(wav).at(0);
  }

  /// Everything that an edit could have changed.
  std::string state() const {
    return daemon.ask("status") + daemon.ask("warp list hits") + daemon.ask("stiffness list hits") +
           daemon.ask("stiffness stretch hits") + daemon.ask("stroke list") +
           daemon.ask("stroke canvas");
  }

  void oscsend(const Arguments& message) const {
    Arguments command{"oscsend", "127.0.0.1", std::to_string(daemon.port())};
    command.insert(command.end(), message.begin(), message.end());
    ASSERT_EQ(run(command).status, 0);
  }

  TempDir folder;
  Daemon daemon;
};

TEST_F(Shaping, WarpQueriesReflectStiffnessUntilItIsCleared) {
  daemon.ask("map clear 60");
  daemon.ask("stiffness region hits 0.5 1.5 3");
  EXPECT_NEAR(beatAt(0.5), 1.25, 1e-6);
  EXPECT_NEAR(daemon.numbers("warp seconds hits 1.25").at(0), 0.5, 1e-6);
  EXPECT_EQ(daemon.ask("warp list hits"), "0 0\n4 2\n");
  daemon.ask("stiffness clear hits");
  EXPECT_EQ(beatAt(0.5), 1);
  EXPECT_EQ(daemon.ask("stiffness list hits"), "");
  daemon.ask("undo");
  EXPECT_NEAR(beatAt(0.5), 1.25, 1e-6);
}

TEST_F(Shaping, ListsEachSettingAsTheCommandThatSetsIt) {
  for (const char* words :
       {"tempo hits 80", "mu hits 2", "smooth hits 0.1", "limits hits 0.5 4", "swing hits 0.6 16",
        "emphasis hits 1 1.25 1.5", "region hits 0 1 5", "curve hits 0.5 2 1.5 3", "point hits 1 9",
        "erase hits 0.4 0.6", "anchor hits 0.3"}) {
    daemon.ask(std::string("stiffness ") + words);
  }
  EXPECT_EQ(daemon.ask("stiffness list hits"),
            "tempo 80\nmu 2\nsmooth 0.1\nlimits 0.5 4\nswing 0.6 16\nemphasis 1 1.25 1.5\n"
            "region 0 0.4 5\nregion 0.6 1 5\npoint 1 9\npoint 1.5 3\nanchor 0.3\n");
}

TEST_F(Shaping, AWarpEditIsSolvedAgainAndItsMarkerHolds) {
  daemon.ask("stiffness region hits 0 0.5 1000");
  daemon.ask("warp pin hits 3 1");
  EXPECT_EQ(beatAt(1), 3);
  EXPECT_NEAR(beatAt(0.5), 1, 0.01);
}

TEST_F(Shaping, AnInfeasibleEditIsRefusedByNameAndChangesNothing) {
  daemon.ask("stiffness limits hits 0.8 1.25");
  const std::string before = state();
  expectRefusal(daemon.tactus("warp pin hits 3 1"), "marker at beat 3", "greatest stretch 1.25");
  expectRefusal(daemon.tactus("stiffness swing hits"), "the swing at beat",
                "greatest stretch 1.25");
  expectRefusal(daemon.tactus("stiffness emphasis hits 0 1.5 2"), "emphasis", "marker at beat 4");
  expectRefusal(daemon.tactus("stiffness region hits 3 4 2"), "'hits' ends at 2 s", "warp pin");
  expectRefusal(daemon.tactus("stiffness curve hits 0 1 2"), "no stiffness", "pairs");
  expectRefusal(daemon.tactus("stiffness mu absent 1"), "no clip", "'absent'");
  EXPECT_EQ(state(), before);
}

TEST_F(Shaping, SwingSaysWhenAMarkerHoldsANoteStraight) {
  daemon.ask("warp pin hits 0.5 0.25");
  EXPECT_THAT(daemon.tactus("stiffness swing hits").err, HasSubstr("beat 0.5 stays straight"));
  EXPECT_EQ(beatAt(0.25), 0.5);
}

TEST_F(Shaping, TakesTheTempoOnceDuringARamp) {
  for (const char* words : {"transport play", "tempo ramp 60 1000", "stiffness transients hits"}) {
    daemon.ask(words);
  }
  EXPECT_THAT(daemon.numbers("stiffness list hits").at(0),
              AllOf(testing::Gt(60), testing::Le(120)));
}

TEST_F(Shaping, RendersSwungAndTwiceAsLongWithItsAttacksUnstretched) {
  daemon.ask("map clear 60");
  daemon.ask("stiffness swing hits");
  EXPECT_NEAR(beatAt(1.03) - beatAt(1), 0.08, 1e-9);
  daemon.ask("stiffness transients hits");
  EXPECT_NEAR(beatAt(1.03) - beatAt(1), 0.03, 0.002);
  for (const std::string mode : {"auto", "repitch", "beats"}) {
    const Samples sound = render("hits", "--beats 4 --mode " + mode);
    for (const double beat : {2.0 / 3, 1.0, 1 + 2.0 / 3, 2.0, 3 + 2.0 / 3}) {
      EXPECT_NEAR(onsetNear(sound, beat, kRate).value_or(-1), beat, 0.001) << mode;
    }
  }
}

TEST_F(Shaping, StrokesAreAddedOnceMovedListedAndRemoved) {
  daemon.ask("stroke add a hits 0.25 0 0.5 0.5");
  daemon.ask("stroke add a hits 0.5 0.5 0.25 0");
  daemon.ask("stroke add b hits 0 1 0.5 0 1 1");
  daemon.ask("stroke move a 0.25 0.5");
  EXPECT_EQ(daemon.ask("stroke list"), "a hits 0.5 0.5 0.75 1\nb hits 0 1 0.5 0 1 1\n");
  daemon.ask("stroke remove b");
  EXPECT_EQ(daemon.ask("stroke list"), "a hits 0.5 0.5 0.75 1\n");
  daemon.ask("stroke clear");
  EXPECT_EQ(daemon.ask("stroke list"), "");
  for (const char* words : {"loop 8", "q 0.25", "semitones 7", "mode auto", "voices 10"}) {
    daemon.ask(std::string("stroke ") + words);
  }
  EXPECT_EQ(daemon.ask("stroke canvas"), "8 semitones 0.25 7 auto 10\n");
}

TEST_F(Shaping, ABadStrokeIsRefusedAndChangesNothing) {
  daemon.ask("stroke add a hits 0 0.5 1 0.5");
  const std::string before = state();
  expectRefusal(daemon.tactus("stroke add a hits 0.5 0 0.5 1"), "no width", "end it");
  expectRefusal(daemon.tactus("stroke add a hits 0 0 1"), "no y", "pairs");
  expectRefusal(daemon.tactus("stroke add a absent 0 0 1 1"), "no clip", "'absent'");
  expectRefusal(daemon.tactus("stroke move a -0.5 0"), "(-0.5, 0.5)", "off the canvas");
  expectRefusal(daemon.tactus("stroke remove b"), "no stroke", "'b'");
  expectRefusal(daemon.tactus("stroke q 1.5"), "q is 1.5", "from 0 to 1");
  expectRefusal(daemon.tactus("stroke mode loud"), "'loud'", "ring");
  EXPECT_EQ(state(), before);
}

TEST_F(Shaping, BothAreEditedOverOsc) {
  oscsend({"/tactus/stroke/add", "isifff", "7", "hits", "0", "0.1", "0.3", "1"});
  oscsend({"/tactus/stiffness/swing", "sf", "hits", "0.75"});
  EXPECT_TRUE(eventually([&] { return beatAt(0.25) == 0.75; }));
  EXPECT_EQ(daemon.ask("stroke list"), "7 hits 0 0.1 0.3 1\n");
}

TEST_F(Shaping, TheRenderedMixHoldsEachStrokeAtItsPlaceAndPitch) {
  writeSound(daemon.media() / "sine.wav", {tone(440, 1, kRate)}, kRate);
  for (const char* words :
       {"clip load sine sine.wav", "stroke mode auto", "stroke add up sine 0.1 1 0.3 1",
        "stroke add beat hits 0.5 0.5 0.9 0.5"}) {
    daemon.ask(words);
  }
  const Samples sound = render("--mix", "--beats 20");
  EXPECT_EQ(peak(between(sound, 0, 1, kRate)), 0);
  EXPECT_NEAR(cents(glideAt(sound, 2, 1, kRate).hertz, 660), 0, 5);
  EXPECT_EQ(peak(between(sound, 3, 5, kRate)), 0);
  EXPECT_NEAR(onsetNear(sound, 8.5, kRate).value_or(-1), 8.5, 0.001);
}

Finished solveOffline(const std::string& json) {
  const TempDir folder;
  writeFile(folder / "case.json", json);
  return run({buildPath("bin/tactus"), "stiffness", "solve", folder / "case.json"});
}

TEST(StiffnessSolve, AnswersEveryReferenceCaseWithNoDaemon) {
  const auto cases = nlohmann::json::parse(readFile(sourcePath("tests/vectors/stiffness.json")));
  ASSERT_FALSE(cases.empty());
  for (const auto& reference : cases) {
    const Finished finished = solveOffline(reference.dump());
    if (!reference["feasible"]) {
      expectRefusal(finished, "the total length 4", "the greatest stretch 1.5");
      continue;
    }
    EXPECT_EQ(finished.err, "");
    const auto answer = nlohmann::json::parse(finished.out);
    const double objective = reference["objective"];
    EXPECT_NEAR(answer["objective"], objective, 1e-5 * objective);
    EXPECT_THAT(answer["stretch"].get<std::vector<double>>(),
                Pointwise(DoubleNear(1e-4), reference["stretch"].get<std::vector<double>>()));
  }
}

TEST(StiffnessSolve, SaysWhatIsWrongWithAFile) {
  const std::string springs = R"({"rest": [1, 1], "stiffness": [1, 3], )";
  expectRefusal(solveOffline(springs), "case.json", "not JSON");
  expectRefusal(solveOffline("[]"), "one case", "object");
  expectRefusal(solveOffline(springs + R"("length": "4"})"), "\"length\"", "a number");
  expectRefusal(solveOffline(springs + R"("length": 4, "pins": [[0.5, 1]]})"), "\"pins\"", "whole");
  const Finished misspelt =
      solveOffline("\xEF\xBB\xBF" + springs + R"("length": 4, "limit": [0, 2]})");
  EXPECT_EQ(misspelt.status, 0);
  EXPECT_THAT(misspelt.err, HasSubstr("unknown key 'limit'"));
}

}  // namespace
}  // namespace tactus::test
