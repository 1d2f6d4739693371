#include <gmock/gmock.h>

#include "tests/lib/formats/fixtures.hpp"

namespace tactus::formats {
namespace {

using namespace test;
using testing::ElementsAre;
using testing::HasSubstr;

const WarpMap kThreeBeats({{Beats(0), ClipSeconds(0.5)},
                           {Beats(1), ClipSeconds(1.25)},
                           {Beats(2), ClipSeconds(2.25)}});

TEST(BeatList, EveryLayoutGivesTheSameMarkers) {
  for (const char* text : {
           "0.5\n1.25\n2.25\n",
           "# made by aubio\n\n  5e-1\n \n+1.25\n2.25",
           "0,5\n1,25\n2,25\n",
           "0.5,\n1.25,\n2.25,\n,\n",
           "0.5\t1\n1.25\t2\n2.25\t3\n",
           "0,5   1\n1,25   2\n2,25   3\n",
           "0.5 1 1\n1.25 2 1\n2.25 3 1\n",
           "0.5\t0.5\t\"one\n\\\t100.0\t200.0\n1.25\t1.25\t2, or; \"so\" on\n2.25\t2.25\t\n",
           "0,5\t1,25\ta\n1,25\t2,25\tb\n2,25\t3\tc\n",
           "Take 2, final\n\n0.5\n1.25\n2.25\n",
           "seconds\n0,5\n1,25\n2,25\n",
           "beat,seconds\n0,0.5\n1,1.25\n2,2.25\n",
           "Time (s) , Name, BEAT\n0.5, \"a,\nb\", 0\n1.25, \"\"\"\", 1.0\n2.25,, 2\n",
           "sep=;\nMy song;;\nTempo;120\n\nBeat;Seconds;\n0;0,5;\n;;\n1;1,25;\n2;2,25;\n",
           "\"beat\",\"seconds\"\n\"0\",\"0,5\"\n\"1\",\"1,25\"\n\"2\",\"2,25\"\n",
           "# beat,seconds\n0,0.5\n1,1.25\n2,2.25\n",
           "0.5\t0.5\t\"so\n1.25\t1.25\tthey\n2.25\t2.25\tsay\"\n",
           "beat seconds\n0 0.5\n1 1.25\n2 2.25\n",
           "beat,time\n,ms\n0,500\n1,1250\n2,2250\n",
           "bar,beat,time_ms\n1,0,500\n1,1,1250\n1,2,2250\n",
       }) {
    SCOPED_TRACE(text);
    ASSERT_EQ(warpRefusal(text), "accepted");
    EXPECT_EQ(importWarp(text).warp, kThreeBeats);
    EXPECT_EQ(importWarp(utf16(replaced(text, "\n", "\r\n"))).warp, kThreeBeats);
    EXPECT_EQ(importWarp("\xEF\xBB\xBF" + replaced(text, "\n", "\r")).warp, kThreeBeats);
  }
}

TEST(BeatList, LabelsInALegacyCodePageDoNoHarm) {
  EXPECT_EQ(importWarp("0.5\t0.5\t\x95\x5C\n1.25\t1.25\t\xE9\n2.25\t2.25\t\n").warp, kThreeBeats);
}

TEST(BeatList, AsTheMasterMapItStartsAtTheFirstBeat) {
  const auto imported = importMap("0.1\n0.6\n1.1\n1.6\n2.6\n");
  EXPECT_EQ(imported.tempo, TempoMap(120, {{Beats(3), 60}}));
  EXPECT_THAT(imported.report.leftOut, ElementsAre(HasSubstr("0.1 s into the audio")));
}

TEST(BeatList, BeatsInTheBarGiveDownbeatsAndMeters) {
  const std::string counts = "0.5 3\n1 1\n1.5 2\n2 3\n2.5 1\n3 2\n3.5 1\n4 2\n";
  for (const std::string& text : {counts, "time beat\n" + counts}) {
    EXPECT_EQ(secondsAt(importWarp(text), 3), 1);
    EXPECT_EQ(importMap(text).tempo, TempoMap(120));
    EXPECT_THAT(importMap(text).meters.meters(), ElementsAre(Meter{1, 3, 4}, Meter{3, 2, 4}));
  }
}

TEST(BeatList, BeatsInTheBarMayBeSpelledWithAPoint) {
  EXPECT_EQ(secondsAt(importWarp("0.1\t3.0\n0.4\t4.0\n0.7\t1.0\n"), 4), 0.7);
}

TEST(BeatList, TemposMayBePlacedByBeatOrBySecond) {
  const TempoMap expected(120, {{Beats(8), 90}});
  EXPECT_EQ(importMap("beat,bpm\n0,120\n8,90\n").tempo, expected);
  EXPECT_EQ(importMap("Tempo,Seconds\n120,0\n90,4\n").tempo, expected);
  EXPECT_EQ(importMap("beat,seconds,bpm\n0,0,120\n8,4,90\n").tempo, expected);
  EXPECT_EQ(importMap("bpm\n97,5\n").tempo, TempoMap(97.5));
}

TEST(BeatList, WhereTemposAndSecondsDisagreeTheSecondsRuleAndItSaysSo) {
  const auto imported = importMap("beat,seconds,bpm\n0,0,120\n8,8,90\n");
  EXPECT_EQ(imported.tempo, TempoMap(60, {{Beats(8), 90}}));
  EXPECT_THAT(imported.report.leftOut, ElementsAre(HasSubstr("seconds on line 3")));
}

TEST(BeatList, ABadRowIsRefusedWithItsLineAndNeverSkipped) {
  const std::pair<const char*, const char*> cases[] = {
      {"0.5\nNaN\n1.5\n", "line 2: seconds must be a number, not 'NaN'"},
      {"0.5\n#DIV/0!\n1.5\n", "line 2: seconds must be a number"},
      {"n/a\t0.5\ta\n1\t1\tb\n2\t2\tc\n", "line 1: 'n/a' is not a time"},
      {"# c\n\n0.5\n1.5\n1.5\n", "line 5: seconds must rise, but '1.5' follows '1.5'"},
      {"beat,seconds\n0,0\n1,\n", "line 3: seconds must be a number, not empty"},
      {"beat,seconds\n0,0,5\n1,1,25\n", "line 2: the row has more cells than the header"},
      {"beat,bpm\n0,120\n4,0\n", "line 3: "},
      {"beat,bpm\n0,120\n1e99,90\n", "line 3: "},
      {"beat,bpm,shape\n0,120\n4,90,wobbly\n", "line 3: "},
      {"beat,seconds\n", "line 1: there are no rows"},
      {"bpm\n120\n130\n", "line 3: a second tempo needs a place"},
      {"0;0.5\n1;1.25\n", "add a header"},
      {"0.5\n", "line 1: one beat gives no tempo"},
      {"0\n1\n1.01\n", "from 1 s to 1.01 s the tempo is 6000 BPM"},
  };
  for (const auto& [text, cause] : cases) EXPECT_THAT(mapRefusal(text), HasSubstr(cause)) << text;
}

TEST(BeatList, MoreBeatsThanAMapHoldsAreRefusedWithTheLine) {
  std::string text;
  for (std::size_t beat = 0; beat <= kMaxMarkers; ++beat) text += std::to_string(beat) + "\n";
  EXPECT_THAT(warpRefusal(text), HasSubstr("line 250001: "));
  EXPECT_THAT(warpRefusal(std::string(8'100'000, ',')), HasSubstr("limit of 8000000 cells"));
  EXPECT_THAT(warpRefusal(std::string(2'000'000, '\n') + "1"), HasSubstr("limit of 1000000 lines"));
}

}  // namespace
}  // namespace tactus::formats
