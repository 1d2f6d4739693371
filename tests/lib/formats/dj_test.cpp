#include <gmock/gmock.h>

#include "tests/lib/formats/fixtures.hpp"

namespace tactus::formats {
namespace {

using namespace test;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

std::string traktor(const std::string& entries) {
  return "<?xml version='1.0' encoding='UTF-8'?>\n<NML><COLLECTION>\n" + entries +
         "</COLLECTION><PLAYLISTS><ENTRY/></PLAYLISTS></NML>";
}

std::string entry(const std::string& title, const std::string& cues) {
  return "<ENTRY TITLE='" + title + "' ARTIST='Us'><LOCATION DIR='/:My/:Music/:' FILE='" + title +
         ".mp3'/><TEMPO BPM='120'/><CUE_V2 TYPE='0' START='9'/>" + cues + "</ENTRY>\n";
}

std::string grid(double milliseconds, const std::string& bpm = "") {
  return "<CUE_V2 TYPE='4' START='" + decimal(milliseconds) + "'>" +
         (bpm.empty() ? "" : "<GRID BPM='" + bpm + "'/>") + "</CUE_V2>";
}

std::string rekordbox(const std::string& tempos) {
  return "<DJ_PLAYLISTS><COLLECTION>\n<TRACK Name='Song' "
         "Location='file://localhost/My%20Music/Caf%C3%A9%201.mp3'>" +
         tempos + "</TRACK></COLLECTION></DJ_PLAYLISTS>";
}

std::string tempo(const std::string& seconds, const std::string& bpm, int beatInBar = 1) {
  return "<TEMPO Inizio='" + seconds + "' Bpm='" + bpm + "' Metro='4/4' Battito='" +
         std::to_string(beatInBar) + "'/>";
}

TEST(Traktor, AGridMarkerIsTheFirstDownbeat) {
  const auto imported = importWarp(traktor(entry("A", grid(250))));
  EXPECT_EQ(imported.warp, WarpMap({{Beats(0), ClipSeconds(0.25)}}, 120));
  EXPECT_THAT(imported.report.leftOut, ElementsAre("the audio, '/My/Music/A.mp3'", "1 cue"));
}

TEST(Traktor, AGridThatStartsMidTrackReachesBackToTheFirstBar) {
  const auto imported = importWarp(traktor(entry("A", grid(61250))));
  EXPECT_DOUBLE_EQ(secondsAt(imported, 0), 1.25);
  EXPECT_DOUBLE_EQ(secondsAt(imported, 120), 61.25);
}

TEST(Traktor, EachMarkerOfVersionFourHasItsOwnTempo) {
  const auto imported = importWarp(traktor(entry("A", grid(4000, "100") + grid(0, "60"))));
  EXPECT_EQ(imported.warp, WarpMap({{Beats(0), ClipSeconds(0)}, {Beats(4), ClipSeconds(4)}}, 100));
}

TEST(Traktor, AMarkerThatShiftsTheGridMovesNoEarlierBeat) {
  const auto imported = importWarp(traktor(entry("A", grid(0) + grid(8100))));
  EXPECT_DOUBLE_EQ(secondsAt(imported, 15), 7.5);
  EXPECT_DOUBLE_EQ(secondsAt(imported, 16), 8.1);
  EXPECT_DOUBLE_EQ(secondsAt(imported, 17), 8.6);
}

TEST(Traktor, OfTwoMarkersOnOneBeatTheLaterHolds) {
  const auto imported = importWarp(traktor(entry("A", grid(100) + grid(100) + grid(125))));
  EXPECT_EQ(imported.warp, WarpMap({{Beats(0), ClipSeconds(0.125)}}, 120));
}

TEST(Traktor, ATrackWithNoGridIsRefusedWithItsLine) {
  EXPECT_THAT(warpRefusal(traktor(entry("A", ""))),
              HasSubstr("line 3: the track has no beat grid"));
}

TEST(Traktor, AGridCanBeTheMasterMapLessItsOffset) {
  const auto imported = importMap(traktor(entry("A", grid(250, "60") + grid(4250, "100"))));
  EXPECT_EQ(imported.tempo, TempoMap(60, {{Beats(4), 100}}));
  EXPECT_THAT(imported.report.leftOut, Contains(HasSubstr("0.25 s into the audio")));
}

TEST(Tracks, SeveralAreListedUntilOneIsChosen) {
  const std::string file = traktor(entry("One", grid(100)) + entry("Two&#10;&#27;", ""));
  try {
    importWarp(file);
    ADD_FAILURE() << "no refusal";
  } catch (const TrackNeeded& needed) {
    EXPECT_THAT(needed.choices(),
                ElementsAre("1\tOne\t1 grid marker; by Us", "2\tTwo\\x0a\\x1b\tno grid; by Us"));
  }
  for (const char* name : {"One", "ONE ", "Us - One", "one.mp3", "/My/Music/One.mp3", "1", "#1"}) {
    EXPECT_EQ(secondsAt(importWarp(file, {.track = name}), 0), 0.1) << name;
  }
  EXPECT_THAT(warpRefusal(file, {.track = "On"}), HasSubstr("no track is called 'On'"));
}

TEST(Tracks, TwoWithOneTitleNeedANumber) {
  const std::string file = traktor(entry("2", grid(100)) + entry("2", grid(200)));
  EXPECT_THAT(warpRefusal(file, {.track = "2"}), HasSubstr("2 tracks answer to '2'"));
  EXPECT_EQ(secondsAt(importWarp(file, {.track = "#2"}), 0), 0.2);
}

TEST(Tracks, ATitleIsFoundHoweverTheFileIsEncoded) {
  const std::string western = traktor(entry("Caf\xE9", grid(100)));
  EXPECT_THAT(importWarp(western, {.track = "Café"}).report.notes,
              ElementsAre(HasSubstr("line 3 is not UTF-8")));
  EXPECT_EQ(warpRefusal(utf16(western), {.track = "Café"}), "accepted");
  EXPECT_EQ(warpRefusal(western, {.track = "Cafй", .codePage = "cp1251"}), "accepted");
  EXPECT_EQ(warpRefusal(replaced(western, "UTF-8", "windows-1251"), {.track = "Cafй"}), "accepted");
}

TEST(Rekordbox, RoundedTimesAndTemposStillGiveWholeBeats) {
  // The true tempo is 127.996.
  const auto imported = importWarp(rekordbox(tempo("0.025", "128.00") + tempo("187.531", "128.00") +
                                             tempo("187.999", "90.00", 2)));
  EXPECT_EQ(imported.warp, WarpMap({{Beats(0), ClipSeconds(0.025)},
                                    {Beats(400), ClipSeconds(187.531)},
                                    {Beats(401), ClipSeconds(187.999)}},
                                   90));
}

TEST(Rekordbox, AGridThatStartsInsideABarKeepsItsDownbeats) {
  const auto imported = importWarp(rekordbox(tempo("0.100", "120.00", 3)));
  EXPECT_DOUBLE_EQ(secondsAt(imported, 2), 0.1);
  EXPECT_DOUBLE_EQ(secondsAt(imported, 4), 1.1);
  EXPECT_DOUBLE_EQ(imported.warp.tempoAt(Beats(0)), 120);
}

TEST(Rekordbox, MetroGivesTheMasterMapItsMeter) {
  const auto imported = importMap(replaced(rekordbox(tempo("0", "90,5")), "4/4", "3/4"));
  EXPECT_EQ(imported.tempo, TempoMap(90.5));
  EXPECT_EQ(imported.meters.beatAt(2), Beats(3));
}

TEST(Rekordbox, ATrackAnswersToItsDecodedFileName) {
  EXPECT_THAT(importWarp(rekordbox(tempo("0", "120")), {.track = "Café 1.mp3"}).report.leftOut,
              ElementsAre("the audio, '/My Music/Café 1.mp3'"));
}

TEST(Rekordbox, AMissingOrBrokenGridIsRefusedWithItsLine) {
  EXPECT_THAT(warpRefusal(rekordbox("")), HasSubstr("line 2: the track has no beat grid"));
  EXPECT_THAT(warpRefusal(rekordbox(tempo("0", "0.00"))), HasSubstr("line 2: "));
  EXPECT_THAT(warpRefusal(rekordbox(tempo("soon", "120"))), HasSubstr("not 'soon'"));
}

}  // namespace
}  // namespace tactus::formats
