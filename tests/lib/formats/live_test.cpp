#include <gmock/gmock.h>

#include "tests/lib/formats/fixtures.hpp"

namespace tactus::formats {
namespace {

using namespace test;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

const std::string kRamp = floatEvent(kLiveBeginning, 60) + floatEvent(4, 60) + floatEvent(8, 120);

std::string audioTrack(const std::string& track, const std::string& clip,
                       const std::vector<std::pair<double, double>>& markers,
                       const std::string& more = "") {
  std::string xml = "<AudioTrack><Name><EffectiveName Value='" + track +
                    "'/></Name><DeviceChain><AudioClip><Name Value='" + clip + "'/><WarpMarkers>";
  for (const auto& [beat, seconds] : markers) {
    xml += "<WarpMarker SecTime='" + decimal(seconds) + "' BeatTime='" + decimal(beat) + "'/>";
  }
  return xml + "</WarpMarkers>" + more + "</AudioClip></DeviceChain></AudioTrack>";
}

TEST(Live, EveryVersionHoldsARampsTempoForEachSixteenth) {
  double expected = 4;
  for (int sixteenth = 0; sixteenth < 16; ++sixteenth) expected += 15 / (60 + 3.75 * sixteenth);
  for (int version = 8; version <= 12; ++version) {
    const auto imported = importMap(gzip(liveSet(version, kRamp)));
    EXPECT_NEAR(secondsAt(imported, 10), expected + 1, 1e-12) << version;
    EXPECT_EQ(imported.report.format, "Ableton Live " + std::to_string(version) + " set");
  }
}

TEST(Live, SmoothGivesTrueRampsAndJumps) {
  const std::string events = kRamp + floatEvent(8, 90) + floatEvent(12, 90) + floatEvent(12, 70);
  EXPECT_EQ(importMap(liveSet(11, events), {.smooth = true}).tempo,
            TempoMap(60, {{Beats(4), 60},
                          {Beats(8), 120, Shape::linear(), 90},
                          {Beats(12), 90, Shape::step(), 70}}));
}

TEST(Live, AStepOffTheGridWaitsForTheNextSixteenth) {
  const std::string set =
      liveSet(10, floatEvent(kLiveBeginning, 60) + floatEvent(4.01, 60) + floatEvent(4.01, 90) +
                      floatEvent(8, 90) + floatEvent(8, 100));
  EXPECT_EQ(importMap(set).tempo, TempoMap(60, {{Beats(4.25), 90}, {Beats(8), 100}}));
  EXPECT_EQ(importMap(set, {.smooth = true}).tempo.tempoAt(Beats(4.02)), 90);
}

TEST(Live, TheValueFromBeforeTheSongHoldsUntilTheFirstPoint) {
  const std::string set = liveSet(10, floatEvent(kLiveBeginning, 60) + floatEvent(8, 120));
  EXPECT_EQ(secondsAt(importMap(set), 10), 9);
  EXPECT_EQ(secondsAt(importMap(set, {.smooth = true}), 10), 9);
}

TEST(Live, ACurveFollowsItsBezier) {
  // These control points make x = t and y = t * t.
  const std::string parabola = "CurveControl1X='" + decimal(1 / 3.0) +
                               "' CurveControl1Y='0' CurveControl2X='" + decimal(2 / 3.0) +
                               "' CurveControl2Y='" + decimal(1 / 3.0) + "'";
  const std::string set = liveSet(
      12, floatEvent(kLiveBeginning, 140) + floatEvent(4, 140, parabola) + floatEvent(20, 60));
  const TempoMap drawn(140, {{Beats(4), 140}, {Beats(20), 60, Shape::curved(2)}});

  EXPECT_NEAR(importMap(set).tempo.tempoAt(Beats(12.1)), 120, 1e-9);
  const auto smooth = importMap(set, {.smooth = true});
  for (int beat = 0; beat < 30; ++beat) {
    EXPECT_NEAR(secondsAt(smooth, beat), drawn.secondsAt(Beats(beat)).value, 1e-5);
  }
}

TEST(Live, WithoutAutomationTheManualValuesHold) {
  const auto imported = importMap(liveSet(10, ""));
  EXPECT_EQ(imported.tempo, TempoMap(111));
  EXPECT_THAT(imported.meters.meters(), ElementsAre(Meter{1, 3, 4}));
  EXPECT_THAT(mapRefusal(liveSet(8, "")), HasSubstr("has no tempo"));
}

TEST(Live, MetersAreDecodedAndPlacedInBars) {
  const std::string meters =
      enumEvent(kLiveBeginning, 201) + enumEvent(8, 410) + enumEvent(11.75, 303);
  for (const int version : {8, 12}) {
    EXPECT_THAT(importMap(liveSet(version, kRamp, meters)).meters.meters(),
                ElementsAre(Meter{1, 4, 4}, Meter{3, 15, 16}, Meter{4, 7, 8}));
  }
}

TEST(Live, ARampOfTooManyStepsIsRefusedAtOnceAndSmoothTakesIt) {
  const std::string set = liveSet(10, floatEvent(0, 60) + floatEvent(1e9, 61));
  EXPECT_THAT(mapRefusal(set), HasSubstr("--smooth"));
  EXPECT_EQ(importMap(set, {.smooth = true}).tempo.markers().size(), 1U);
}

TEST(Live, ABadPointIsRefusedWithItsLine) {
  for (const std::string& bad : {floatEvent(9, 0), floatEvent(7, 90), floatEvent(1e12, 90),
                                 std::string("<FloatEvent Time='9' Value='nan'/>")}) {
    EXPECT_THAT(mapRefusal(liveSet(8, kRamp + bad)), HasSubstr("line 7: "));
  }
}

TEST(Live, AClipsHiddenLastMarkerOnlySetsTheEndTempo) {
  const auto imported = importWarp(liveSet(
      11, kRamp, "", audioTrack("Drums", "Break", {{0, 0.25}, {8, 4.25}, {8.03125, 4.28125}})));
  EXPECT_EQ(imported.warp,
            WarpMap({{Beats(0), ClipSeconds(0.25)}, {Beats(8), ClipSeconds(4.25)}}, 60));
}

TEST(Live, AClipsFirstTempoExtendsBackwards) {
  const auto imported = importWarp(liveSet(11, kRamp, "", audioTrack("", "", {{4, 5}, {8, 7}})));
  EXPECT_DOUBLE_EQ(secondsAt(imported, 0), 3);
}

TEST(Live, AnUnwarpedClipsBoundsAreReportedInSeconds) {
  const std::string unwarped =
      "<IsWarped Value='false'/><Loop><LoopStart Value='1'/><LoopEnd Value='2.5'/></Loop>";
  const auto imported =
      importWarp(liveSet(9, kRamp, "", audioTrack("", "", {{0, 0}, {1, 1}}, unwarped)));
  EXPECT_THAT(imported.report.leftOut, Contains(HasSubstr("1 to 2.5 s")));
  EXPECT_THAT(imported.report.notes, Contains(HasSubstr("Warp is off")));
}

TEST(Live, AClipIsChosenByItsNameOrItsTracksAndCopiesCountOnce) {
  const std::string copy = audioTrack("Drums", "Break", {{0, 0}, {1, 1}});
  const std::string set =
      liveSet(12, kRamp, "", copy + copy + audioTrack("Voice", "Take", {{0, 0}, {1, 2}}));
  EXPECT_THAT(warpRefusal(set), HasSubstr("holds 2 tracks"));
  EXPECT_EQ(secondsAt(importWarp(set, {.track = "Break"}), 1), 1);
  EXPECT_EQ(secondsAt(importWarp(set, {.track = "voice"}), 1), 2);
  EXPECT_THAT(warpRefusal(liveSet(12, kRamp)), HasSubstr("no audio clips"));
}

TEST(Live, ASetCutAnywhereIsRefusedWithThePlace) {
  const std::string xml = liveSet(10, kRamp);
  for (std::size_t length = 1; length + 1 < xml.size(); ++length) {
    EXPECT_THAT(mapRefusal(xml.substr(0, length)), testing::StartsWith("line ")) << length;
  }
  const std::string packed = gzip(xml);
  for (std::size_t length = 2; length < packed.size(); ++length) {
    EXPECT_THAT(mapRefusal(packed.substr(0, length)),
                HasSubstr("offset " + std::to_string(length)));
  }
}

TEST(Live, DamagedGzipIsRefused) {
  std::string packed = gzip(liveSet(10, kRamp));
  packed[packed.size() - 6] ^= 1;
  EXPECT_THAT(mapRefusal(packed), HasSubstr("gzip data is damaged"));
}

TEST(Live, GzipThatUnpacksPastTheLimitIsRefused) {
  const std::string mebibyte = gzip(std::string(kMebibyte, ' '));
  std::string bomb;
  for (int count = 0; count < 1024; ++count) bomb += mebibyte;
  EXPECT_THAT(mapRefusal(bomb), HasSubstr("unpacks past the limit of 512 MiB"));
}

TEST(Import, ForeignFilesAreRefusedWithWhatWouldDo) {
  EXPECT_THAT(mapRefusal(""), HasSubstr("empty"));
  EXPECT_THAT(mapRefusal("\n<html></html>"), HasSubstr("line 2: XML that starts with 'html'"));
  EXPECT_THAT(mapRefusal(fromHex("89 50 4E 47 0D 0A 1A 0A 0 0 0 0D 1 2")), HasSubstr("offset 0"));
  EXPECT_THAT(mapRefusal("RIFF....WAVE"), HasSubstr("clip load"));
  EXPECT_THAT(mapRefusal("Dear Sam,\nsee you at 8.\n"), HasSubstr("line 1: this is no format"));
}

}  // namespace
}  // namespace tactus::formats
