#include "lib/formats/export.hpp"

#include <gmock/gmock.h>

#include "tests/lib/formats/fixtures.hpp"

namespace tactus::formats {
namespace {

using namespace test;
using testing::ElementsAre;
using testing::HasSubstr;

const MeterMap kMeters({{1, 3, 4}, {5, 7, 8}, {9, 5, 16}});

TempoMap everyKindOfMarker() {
  return TempoMap(133,
                  {{Beats(1 / 7.0), 97.3},
                   {Beats(8), 160, Shape::linear()},
                   {Beats(12.001), 20, Shape::exponential(), 140},
                   {Beats(20), 300, Shape::curved(0.3)},
                   {Beats(33), 71, Shape::linearTime()},
                   {Beats(400), 72, Shape::linearPeriod()}},
                  {{Beats(10), SongSeconds(5)}});
}

double worstError(const TempoMap& map, const ImportedMap& imported, double end, double step = 1) {
  double worst = 0;
  for (int count = 0; count * step <= end; ++count) {
    const double beat = count * step;
    worst = std::max(worst, std::abs(secondsAt(imported, beat) - map.secondsAt(Beats(beat)).value));
  }
  return worst;
}

TEST(Export, MidiPutsEveryBeatWithinATenthOfAMillisecond) {
  const TempoMap map = everyKindOfMarker();
  const auto imported = importMap(toMidi(map, kMeters, defaultEnd(map, kMeters)));
  EXPECT_LT(worstError(map, imported, 1424), 1e-4);
  EXPECT_EQ(imported.meters, kMeters);
}

TEST(Export, MidisRoundingDoesNotAddUpUnderASteadyTempo) {
  const TempoMap map(60e6 / 450000.5);
  const auto imported = importMap(toMidi(map, {}, Beats(20000)));
  EXPECT_LT(worstError(map, imported, 20000), 1e-4);
  EXPECT_LT(imported.tempo.markers().size(), 110U);
}

TEST(Export, MidiOfPlainStepsIsJustThoseSteps) {
  EXPECT_EQ(
      toMidi(TempoMap(120, {{Beats(1), 60}}), MeterMap({{1, 6, 8}}), Beats(5000)),
      midiFile({"00 FF 51 03 07 A1 20 00 FF 58 04 06 03 18 08 87 40 FF 51 03 0F 42 40"}, 960, 0));
}

TEST(Export, MidiRefusesWhatItCannotHold) {
  EXPECT_THAT(refusalOf([] {
                toMidi(TempoMap(120, {{Beats(8), 3}}), {}, Beats(16));
              }),
              HasSubstr("near beat 8 the tempo is under 3.58 BPM"));
  EXPECT_THAT(refusalOf([] { toMidi(TempoMap(), {}, Beats(1e9)); }), HasSubstr("--beats"));
}

TEST(Export, CsvAndLabelsImportBackExactly) {
  for (const TempoMap& map :
       {everyKindOfMarker(), TempoMap(97.1), TempoMap().pin(Beats(3), SongSeconds(2))}) {
    for (const std::string& text :
         {toCsv(map, kMeters), toAudacityLabels(map, kMeters, Beats(50))}) {
      const auto imported = importMap(text);
      EXPECT_EQ(imported.tempo, map);
      EXPECT_EQ(imported.meters, kMeters);
      EXPECT_THAT(imported.report.leftOut, ElementsAre());
    }
  }
}

TEST(Export, ThereIsALabelOnEveryBeatAndOneThatIsMovedCounts) {
  const std::string labels = toAudacityLabels(TempoMap(120), {}, Beats(2));
  EXPECT_EQ(labels, "0\t0\tbeat=0 bpm=120 shape=step\n0.5\t0.5\tbeat=1\n1\t1\tbeat=2\n");
  EXPECT_NEAR(secondsAt(importMap(replaced(labels, "0.5", "0.6")), 1), 0.6, 1e-9);
}

TEST(Export, AClipsMarkersImportBackExactly) {
  const std::vector<WarpMarker> markers{{Beats(-1), ClipSeconds(-0.1)},
                                        {Beats(1 / 3.0), ClipSeconds(0.7)},
                                        {Beats(9), ClipSeconds(0.701)}};
  for (const WarpMap& warp : {WarpMap(markers), WarpMap(markers, 88.8), WarpMap({markers[1]})}) {
    EXPECT_EQ(importWarp(toCsv(warp, "a,\"b\"\n1")).warp, warp);
    EXPECT_EQ(importWarp(toAudacityLabels(warp)).warp, warp);
  }
}

TEST(Export, RampsBecomeWarpMarkersThatFollowThemClosely) {
  const TempoMap map = everyKindOfMarker();
  const auto imported = importWarp(toCsv(map, {}));
  for (int step = 0; step < 6000; ++step) {
    const double beat = step * 0.07;
    ASSERT_NEAR(secondsAt(imported, beat), map.secondsAt(Beats(beat)).value, 5e-5) << beat;
  }
}

TEST(Export, ANameInCsvStaysTextInASpreadsheet) {
  for (const std::string name : {"=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1", "007", "3/4"}) {
    EXPECT_THAT(toCsv(WarpMap(), name), testing::EndsWith(",\"'" + name + "\"\n"));
  }
  EXPECT_THAT(toCsv(WarpMap(), "a\",=1"), testing::EndsWith(",\"a\"\",=1\"\n"));
}

}  // namespace
}  // namespace tactus::formats
