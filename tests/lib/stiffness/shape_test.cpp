#include "lib/song/stiffness/shape.hpp"

#include <algorithm>
#include <random>

#include <gmock/gmock.h>
#include <tactus/error.hpp>

#include "lib/song/stiffness/edits.hpp"
#include "lib/song/stiffness/knots.hpp"

namespace tactus {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;
using S = ClipSeconds;

WarpMarker marker(double beat, double seconds) { return {Beats(beat), S(seconds)}; }

/// Two seconds of audio, made twice as long at 120 BPM unless a test says otherwise.
class Shaping : public ::testing::Test {
 protected:
  void solve() { map = shapedWarp(warp, duration, settings); }
  double beatAt(double seconds) const { return map.beatAt(S(seconds)).value; }
  double stretch(double from, double to) const {
    return stretchBetween(marker(beatAt(from), from), marker(beatAt(to), to), settings.bpm);
  }
  std::pair<double, double> stretchRange() const {
    std::vector<double> stretches;
    for (std::size_t i = 1; i < map.markers().size(); ++i) {
      stretches.push_back(stretchBetween(map.markers()[i - 1], map.markers()[i], settings.bpm));
    }
    return {std::ranges::min(stretches), std::ranges::max(stretches)};
  }
  template <typename... Words>
  void expectRefusal(Words... words) {
    EXPECT_THAT([&] { solve(); }, ThrowsMessage<Error>(AllOf(HasSubstr(words)...)));
  }

  WarpMap warp{{marker(8, 2)}};
  S duration{2};
  Stiffness settings;
  WarpMap map;
};

TEST_F(Shaping, StretchesInInverseProportionToStiffness) {
  settings.regions = {{S(0.5), S(1.5), 3}};
  solve();
  EXPECT_NEAR(stretch(0, 0.5), 2.5, 1e-6);
  EXPECT_NEAR(stretch(0.5, 1.5), 1.5, 1e-6);
  EXPECT_LT(map.markers().size(), 8);
}

TEST_F(Shaping, ReckonsStretchAtTheTempoGiven) {
  settings.regions = {{S(0), S(1), 1000}};
  for (const double bpm : {60, 120, 300}) {
    settings.bpm = bpm;
    solve();
    EXPECT_NEAR(stretch(0, 1), 1, 0.01) << bpm;
  }
}

TEST_F(Shaping, FollowsPointsWhereNoRegionCoversThem) {
  settings.points = {{S(0.5), 1}, {S(1.5), 9}};
  settings.regions = {{S(1.8), S(2), 2}};
  solve();
  const double soft = stretch(0, 0.5) - 1;
  EXPECT_NEAR(soft / (stretch(0.98, 1.02) - 1), 5, 0.1);
  EXPECT_NEAR(soft / (stretch(1.5, 1.8) - 1), 9, 0.05);
  EXPECT_NEAR(soft / (stretch(1.8, 2) - 1), 2, 0.01);
}

TEST_F(Shaping, SmoothingSpreadsAStepOverItsWindow) {
  settings.regions = {{S(1), S(2), 100}};
  settings.smoothing = S(0.4);
  solve();
  const double soft = stretch(0, 0.75) - 1;
  EXPECT_NEAR(soft / (stretch(0.995, 1.005) - 1), 10, 1);
  EXPECT_NEAR(soft / (stretch(1.25, 2) - 1), 100, 1);
}

TEST_F(Shaping, SmallValuesOfMuAgreeAndALargeOneEvensTheStretch) {
  settings.regions = {{S(0.5), S(0.6), 10}};
  solve();
  const double byDefault = stretch(0.5, 0.6);
  settings.mu = 1e-4;
  solve();
  EXPECT_NEAR(stretch(0.5, 0.6), byDefault, 1e-6);
  settings.mu = 1000;
  solve();
  EXPECT_NEAR(stretch(0.5, 0.6), 2, 0.05);
}

TEST_F(Shaping, KeepsWithinTheLimits) {
  settings.regions = {{S(0), S(1), 100}};
  settings.leastStretch = 1.2;
  settings.greatestStretch = 2.5;
  solve();
  EXPECT_GE(stretchRange().first, 1.2 - 1e-7);
  EXPECT_NEAR(stretchRange().second, 2.5, 1e-6);
}

TEST_F(Shaping, StaysInvertibleWhenTheSoftPartIsCrushed) {
  warp = WarpMap({marker(1, 2)});
  settings.regions = {{S(0), S(1), 1e6}};
  solve();
  EXPECT_NEAR(stretchRange().first, 0.05, 1e-6);
}

TEST_F(Shaping, SwingsEighthsAndSixteenthsWithoutACurve) {
  warp = WarpMap();
  settings.swing = 2.0 / 3;
  solve();
  for (const double beat : {0, 1, 2, 3}) {
    EXPECT_NEAR(beatAt(beat / 2), beat, 1e-12);
    EXPECT_NEAR(beatAt(beat / 2 + 0.125), beat + 1.0 / 3, 1e-12);
    EXPECT_NEAR(beatAt(beat / 2 + 0.25), beat + 2.0 / 3, 1e-12);
  }
  settings.swing = 0.6;
  settings.swingDivision = 16;
  solve();
  EXPECT_NEAR(beatAt(0.25), 0.5, 1e-12);
  EXPECT_NEAR(beatAt(0.375), 0.8, 1e-12);
}

TEST_F(Shaping, SwingGivesWayToAMarkerInItsPath) {
  warp = WarpMap({marker(0.5, 0.25), marker(1.6, 0.8), marker(4, 2)});
  settings.swing = 2.0 / 3;
  solve();
  EXPECT_EQ(stiffness::markerInSwingsWay(warp, settings), &warp.markers()[0]);
  EXPECT_EQ(beatAt(0.25), 0.5);
  EXPECT_NEAR(beatAt(0.75), 1.5, 1e-12);
  EXPECT_NEAR(beatAt(1.25), 2 + 2.0 / 3, 1e-12);
}

TEST_F(Shaping, GuardedAttacksKeepTheirLengthAndTheirSwungBeat) {
  warp = WarpMap();
  settings.bpm = 60;
  settings.swing = 2.0 / 3;
  stiffness::guardAttacks(settings, {S(0.002), S(0.25), S(0.375), S(1), S(1.8125)}, {});
  solve();
  for (const S attack : settings.anchors) {
    EXPECT_NEAR(stretch(attack.value, attack.value + 0.03), 1, 0.05) << attack.value;
  }
  EXPECT_NEAR(beatAt(0.25), 2.0 / 3, 1e-12);
  EXPECT_NEAR(beatAt(0.375), 5.0 / 6, 1e-12);
  EXPECT_NEAR(beatAt(1.8125), 3.75, 1e-12);
}

TEST_F(Shaping, APartThatIsStiffFromMarkerToMarkerLeavesItsNeighboursAlone) {
  warp = WarpMap({marker(2, 0.5), marker(4, 1), marker(8, 2)});
  settings.regions = {{S(0.5), S(1), 1000}};
  solve();
  EXPECT_NEAR(stretchRange().first, 2, 1e-6);
  EXPECT_NEAR(stretchRange().second, 2, 1e-6);
}

TEST_F(Shaping, EmphasisLengthensAPartAndKeepsTheTotal) {
  settings.emphases = {{S(0.5), S(1), 2}};
  solve();
  EXPECT_NEAR(stretch(0.5, 1), 4, 1e-12);
  EXPECT_NEAR(stretch(1, 2), 4.0 / 3, 1e-12);
  settings.regions = {{S(0.5), S(0.6), 100}};
  solve();
  EXPECT_NEAR(stretch(0.5, 1), 4, 1e-12);
  EXPECT_NEAR(stretch(0.5, 0.6), 1, 0.1);
  EXPECT_EQ(beatAt(2), 8);
}

TEST_F(Shaping, NamesWhatIsInConflict) {
  settings.greatestStretch = 1.5;
  expectRefusal("the clip's start and the warp marker at beat 8", "the greatest stretch 1.5");
  settings.greatestStretch.reset();
  settings.leastStretch = 1.5;
  settings.swing = 0.75;
  expectRefusal("the swing at beat 0.75 and the swing at beat 1", "the least stretch 1.5");
  settings = {.emphases = {{S(0), S(1), 2}}};
  expectRefusal("the emphasis from 0 s to 1 s", "the warp marker at beat 8");
}

TEST_F(Shaping, RefusesSettingsOutOfRange) {
  settings = {.points = {{S(1), 0}}};
  expectRefusal("the stiffness is 0", "make it from");
  settings = {.points = {{S(1), 1}, {S(1), 2}}};
  expectRefusal("points", "out of order");
  settings = {.regions = {{S(0), S(1), 1}, {S(0.5), S(2), 1}}};
  expectRefusal("regions", "overlap at 0.5");
  settings = {.swing = 1};
  expectRefusal("share", "is 1");
  settings = {.swingDivision = 3};
  expectRefusal("division is 3", "16 for sixteenths");
}

TEST_F(Shaping, HoldsEveryMarkerAndAllOutsideTheAudioWhateverTheSettings) {
  std::mt19937 engine(5);
  const auto random = [&](double low, double high) {
    return low + (high - low) * engine() / 0x1p32;
  };
  for (int round = 0; round < 200; ++round) {
    SCOPED_TRACE(round);
    std::vector<WarpMarker> markers;
    WarpMarker next = marker(random(-1, 1), random(-0.2, 0.5));
    for (int count = round % 6; count > 0; --count) {
      markers.push_back(next);
      next = marker(next.beat.value + random(0.01, 3), next.seconds.value + random(0.001, 1));
    }
    warp = WarpMap(markers, round % 5 == 0 ? 90 : 0);
    settings = {
        .smoothing = S(round % 3 * 0.05), .swing = random(0.1, 0.9), .bpm = random(20, 600)};
    for (int i = 0; i < 6; ++i)
      stiffness::setPoint(settings, {S(random(0, 2)), std::pow(10, random(-6, 6))});
    stiffness::addAnchor(settings, S(random(0, 2)));
    solve();
    for (const WarpMarker& held : markers) EXPECT_EQ(map.secondsAt(held.beat), held.seconds);
    for (const double outside : {-9.0, -0.5, 6.0, 99.0}) {
      EXPECT_NEAR(beatAt(outside), warp.beatAt(S(outside)).value, 1e-6);
    }
  }
}

TEST(Reshape, GivesTheUsersOwnMarkersBackWhenStiffnessIsCleared) {
  Clip clip{.warp = WarpMap({marker(4, 2)}), .stiffness = Stiffness{.swing = 0.75}};
  reshape(clip);
  EXPECT_EQ(clip.positions().beatAt(S(0.25)), Beats(0.75));
  clip.stiffness.reset();
  reshape(clip);
  EXPECT_THAT(clip.positions().markers(), ElementsAre(marker(4, 2)));
}

TEST(StiffnessEdits, PaintingCutsBackWhatItCoversAndErasingLeavesAGap) {
  Stiffness settings;
  stiffness::paint(settings, {S(0), S(4), 2});
  stiffness::paint(settings, {S(1), S(2), 5});
  stiffness::setPoint(settings, {S(3), 1});
  stiffness::setPoint(settings, {S(1.5), 1});
  stiffness::setPoint(settings, {S(3), 7});
  stiffness::erase(settings, S(1.5), S(2.5));
  EXPECT_THAT(settings.regions,
              ElementsAre(StiffnessRegion{S(0), S(1), 2}, StiffnessRegion{S(1), S(1.5), 5},
                          StiffnessRegion{S(2.5), S(4), 2}));
  EXPECT_THAT(settings.points, ElementsAre(StiffnessPoint{S(3), 7}));
  EXPECT_THROW(stiffness::erase(settings, S(2), S(2)), Error);
}

TEST(StiffnessEdits, AnEmphasisOfOneTakesItBack) {
  Stiffness settings;
  stiffness::emphasise(settings, {S(1), S(2), 1.5});
  stiffness::emphasise(settings, {S(1), S(2), 1});
  EXPECT_EQ(settings, Stiffness());
}

}  // namespace
}  // namespace tactus
