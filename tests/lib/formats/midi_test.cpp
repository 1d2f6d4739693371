#include <gmock/gmock.h>

#include "tests/lib/formats/fixtures.hpp"

namespace tactus::formats {
namespace {

using namespace test;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

const std::string kAt60 = " FF 51 03 0F 42 40 ";
const std::string kAt100 = " FF 51 03 09 27 C0 ";
const std::string kAt240 = " FF 51 03 03 D0 90 ";

TEST(Midi, AFileWithNoTempoRunsAt120InFourFour) {
  const auto imported = importMap(midiFile({"00 90 3C 40"}));
  EXPECT_EQ(imported.tempo, TempoMap(120));
  EXPECT_EQ(imported.meters.barAt(Beats(4)).bar, 2);
  EXPECT_THAT(imported.report.notes, Contains(HasSubstr("sets no tempo")));
}

TEST(Midi, TemposAreTakenFromEveryTrackAndStartAtTheDefault) {
  const auto imported = importMap(midiFile({"81 40" + kAt240, "60" + kAt60}));
  EXPECT_EQ(imported.tempo, TempoMap(120, {{Beats(1), 60}, {Beats(2), 240}}));
}

TEST(Midi, TheLastTempoOnATickWinsEvenOverAnImpossibleOne) {
  const auto imported = importMap(midiFile({"00 FF 51 03 00 00 00 00" + kAt60, "00" + kAt100}));
  EXPECT_EQ(imported.tempo, TempoMap(100));
  EXPECT_THAT(imported.report.leftOut, Contains("2 tempos replaced on the same tick"));
}

TEST(Midi, RunningStatusAndSystemMessagesKeepTheTickCount) {
  const auto imported =
      importMap(midiFile({"00 90 3C 40 10 3E 40 10 FF 01 01 41 10 3C 00 "
                          "10 C0 05 00 06 10 F0 03 FF 51 F7 00 F2 01 01 00 F8 10" +
                          kAt60}));
  EXPECT_EQ(imported.tempo, TempoMap(120, {{Beats(1), 60}}));
  EXPECT_THAT(imported.report.leftOut, ElementsAre("2 notes"));
}

TEST(Midi, TempoIsPerQuarterNoteInSixEight) {
  const auto imported = importMap(midiFile({"00 FF 58 04 06 03 24 08 00" + kAt100}));
  EXPECT_EQ(imported.tempo.initialBpm(), 100);
  EXPECT_EQ(imported.meters.beatAt(2), Beats(3));
}

TEST(Midi, UnderSmpteDivisionTicksCountTime) {
  constexpr int kMilliseconds = 0xE728;
  const auto imported = importMap(midiFile({"87 68" + kAt60 + "87 68" + kAt240}, kMilliseconds));
  EXPECT_EQ(imported.tempo, TempoMap(120, {{Beats(2), 60}, {Beats(3), 240}}));

  constexpr int kDropFrames = 0xE301;
  EXPECT_DOUBLE_EQ(importMap(midiFile({"1E" + kAt60}, kDropFrames)).tempo.markers()[0].beat.value,
                   2.002);
}

TEST(Midi, ASignatureInsideABarCutsThatBarShort) {
  const auto imported = importMap(midiFile({"84 10 FF 58 04 03 02 18 08"}));
  EXPECT_THAT(imported.meters.meters(), ElementsAre(Meter{2, 3, 8}, Meter{3, 3, 4}));
  EXPECT_EQ(imported.meters.beatAt(3), Beats(5.5));
  EXPECT_THAT(imported.report.notes, Contains(HasSubstr("cuts short")));
}

TEST(Midi, AnImpossibleSignatureIsLeftOutAndReported) {
  const auto imported = importMap(midiFile({"00 FF 58 04 00 02 18 08 00 FF 58 04 03 FF 18 08"}));
  EXPECT_TRUE(imported.meters.meters().empty());
  EXPECT_THAT(imported.report.leftOut, Contains(HasSubstr("2 time signatures")));
}

TEST(Midi, TheTracksOfFormatTwoAreSeparatePieces) {
  const std::string file = midiFile({"00 FF 03 01 41 00" + kAt60, "00" + kAt100}, 96, 2);
  EXPECT_THAT(mapRefusal(file), HasSubstr("2 tracks"));
  EXPECT_EQ(importMap(file, {.track = "A"}).tempo, TempoMap(60));
  EXPECT_EQ(importMap(file, {.track = "2"}).tempo, TempoMap(100));
}

TEST(Midi, ARiffWrapperAndUnknownChunksAreSteppedOver) {
  const std::string file =
      replaced(midiFile({"00" + kAt60}), "MTrk", "XFIH" + fromHex("0 0 0 1 7") + "MTrk");
  EXPECT_EQ(importMap("RIFF....RMIDdata...." + file).tempo, TempoMap(60));
}

TEST(Midi, ItsTemposCanWarpAClip) {
  const auto imported = importWarp(midiFile({"00" + kAt60 + "81 40" + kAt240}));
  EXPECT_DOUBLE_EQ(secondsAt(imported, 2), 2);
  EXPECT_DOUBLE_EQ(secondsAt(imported, 6), 3);
}

TEST(Midi, TheFastestTempoSurvivesRoundingButAFasterOneIsRefused) {
  EXPECT_EQ(importMap(midiFile({"00 FF 51 03 00 EA 9C"})).tempo.initialBpm(), 999);
  EXPECT_THAT(mapRefusal(midiFile({"00 FF 51 03 00 10 00"})), HasSubstr("offset 23: "));
}

TEST(Midi, AFileCutAnywhereIsRefusedWithTheOffset) {
  const std::string file = midiFile({"00" + kAt60, "00 90 3C 40"});
  for (std::size_t length = 4; length < file.size(); ++length) {
    EXPECT_THAT(mapRefusal(file.substr(0, length)), testing::ContainsRegex("offset .*cut short"));
  }
}

TEST(Midi, DamageIsRefusedWithTheOffset) {
  EXPECT_THAT(mapRefusal(midiFile({"00 3C 40"})), HasSubstr("offset 23: the MIDI data is damaged"));
  EXPECT_THAT(mapRefusal(midiFile({"FF FF FF FF 00"})), HasSubstr("past four bytes"));
  EXPECT_THAT(mapRefusal(midiFile({"00 FF 51 01 07"})), HasSubstr("too short"));
  EXPECT_THAT(mapRefusal(midiFile({""}, 0)), HasSubstr("offset 12"));
}

}  // namespace
}  // namespace tactus::formats
