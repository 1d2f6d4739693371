// Files written by the real programs. They belong to others, so they are not kept here: set
// TACTUS_SAMPLES to a folder that has them. docs/formats.md says where each comes from.

#include <cstdlib>

#include <gmock/gmock.h>

#include "tests/lib/formats/fixtures.hpp"
#include "tests/support/files.hpp"

namespace tactus::formats {
namespace {

using namespace test;

class Samples : public testing::Test {
 protected:
  void SetUp() override {
    const char* const folder = std::getenv("TACTUS_SAMPLES");
    if (folder == nullptr) GTEST_SKIP() << "TACTUS_SAMPLES is not set";
    folder_ = folder;
  }

  ImportedMap map(const std::string& name, bool smooth = false) const {
    return importMap(readFile(folder_ / name), {.smooth = smooth});
  }
  ImportedWarp warp(const std::string& name, const std::string& track) const {
    return importWarp(readFile(folder_ / name), {.track = track});
  }

 private:
  std::filesystem::path folder_;
};

template <typename Imported>
void expectSeconds(const Imported& imported, const std::vector<std::pair<double, double>>& expected,
                   double tolerance = 1e-9) {
  for (const auto& [beat, seconds] : expected) {
    EXPECT_NEAR(secondsAt(imported, beat), seconds, tolerance) << "beat " << beat;
  }
}

TEST_F(Samples, LiveSetsPutTheirLocatorsWhereDawtoolDoes) {
  expectSeconds(
      map("als/automation.als", true),
      {{4, 4}, {6, 5.6218604324326575}, {10, 7.635634939595124}, {14, 8.905065593537753}});
  expectSeconds(map("als/L12-automation-intense-unaligned.als"), {{1.5, 0.7452763515350631},
                                                                  {4, 2.335821771598745},
                                                                  {6, 4.173841066076857},
                                                                  {11.5, 7.692021891450212},
                                                                  {18, 10.705147339679828}});
  expectSeconds(map("als/live8-patch-markers-auto.als"),
                {{200, 81.09683000726724}, {318, 125.34683000726724}});
  EXPECT_EQ(map("als/example-140.als").tempo, TempoMap(140));
  EXPECT_EQ(map("als/Techno-Live-Set.als").tempo, TempoMap(124));
}

TEST_F(Samples, SteppedTimingMatchesTheWarpMarkersThatLiveItselfWrote) {
  const double clipStart = 0.40752242549117551;
  const ImportedMap song = map("als/Agnosie.als");
  const std::vector<WarpMarker> markers = warp("als/Agnosie.als", "1").warp.markers();
  ASSERT_EQ(markers.size(), 101U);
  for (const WarpMarker& marker : markers) {
    EXPECT_NEAR(secondsAt(song, clipStart + marker.beat.value) - secondsAt(song, clipStart),
                (marker.seconds - markers[0].seconds).value, 1e-8);
  }
  const BarPosition odd = song.meters.barAt(Beats(136));
  EXPECT_EQ(odd, (BarPosition{odd.bar, Beats(0), 15, 16}));
}

TEST_F(Samples, MidiFilesEndOnTime) {
  expectSeconds(map("midi/concerto_for_orchestra_1.mid"), {{428880 / 480.0, 530.491743}}, 1e-6);
  expectSeconds(map("midi/230_bpm_multitrack.mid"), {{58368 / 96.0, 158.608960}}, 1e-6);
  expectSeconds(map("midi/tchaikovsky_seasons.mid"), {{252004 / 480.0, 262.504167}}, 1e-6);
}

TEST_F(Samples, TheBartokHasItsBars) {
  const MeterMap meters = map("midi/concerto_for_orchestra_1.mid").meters;
  EXPECT_EQ(meters.meters().size(), 36U);
  EXPECT_EQ(meters.barAt(Beats(225.75)), (BarPosition{76, Beats(0.75), 3, 8}));
  EXPECT_EQ(meters.barAt(Beats(228)), (BarPosition{78, Beats(0), 2, 8}));
  EXPECT_EQ(meters.barAt(Beats(872)), (BarPosition{508, Beats(0), 3, 8}));
}

TEST_F(Samples, TraktorGridsKeepTheirMarkersAndTempos) {
  expectSeconds(warp("traktor/collection.nml", "Get Down On It (Rocco Raimundo Edit)"),
                {{0, 0.053484213}, {64, 0.053484213 + 64 * 60 / 111.999931}});
  expectSeconds(warp("traktor/collection.nml", "2"), {{0, 0.543397665}});
  const ImportedWarp flexible = warp("traktor/playlist_traktor.nml", "Colour Black");
  EXPECT_EQ(flexible.warp.markers().size(), 8U);
  expectSeconds(flexible, {{0, 0.047830457}, {16, 6.32118795}, {34, 13.381536527}});
}

TEST_F(Samples, RekordboxGridsKeepTheirMarkersAndTempos) {
  expectSeconds(warp("rekordbox/rekordbox6_database.xml", "Demo Track 1"),
                {{0, 0.025}, {128, 60.025}});
  const ImportedWarp jittery = warp("rekordbox/rekordbox6_database.xml", "Demo Track 2");
  EXPECT_EQ(jittery.warp.markers().size(), 10U);
  expectSeconds(jittery, {{96, 48.026}, {97, 48.525}, {104, 52.026}});
}

}  // namespace
}  // namespace tactus::formats
