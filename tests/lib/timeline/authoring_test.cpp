// What is built on a tempo map or beside it: fitting, listeners, meters and warp maps.

#include <cmath>

#include <tactus/fit.hpp>
#include <tactus/meter.hpp>
#include <tactus/tempo_editor.hpp>
#include <tactus/warp_map.hpp>

#include "tests/lib/timeline/support.hpp"

namespace tactus {
namespace {

using enum TempoEvent::Kind;

double worstError(const TempoMap& map, const std::function<double(double)>& seconds, double end) {
  double worst = 0;
  for (int i = 0; i <= 5000; ++i) {
    const double beat = end * i / 5000;
    worst = std::max(worst, std::abs(map.secondsAt(Beats(beat)).value - seconds(beat)));
  }
  return worst;
}

TEST(Fit, KeepsWithinTheToleranceWithFewerMarkersTheWiderItIs) {
  const auto tempo = [](Beats beat) { return 60 / (0.5 + 0.2 * std::sin(beat.value)); };
  const auto seconds = [](double beat) { return 0.5 * beat + 0.2 * (1 - std::cos(beat)); };
  for (const auto& [tolerance, most] : {std::pair(1e-3, 100U), {1e-6, 1200U}, {1e-9, 12000U}}) {
    const TempoMap map = fitTempo(tempo, 64_b, SongSeconds(tolerance));
    EXPECT_LE(worstError(map, seconds, 64), tolerance);
    EXPECT_LE(map.markers().size(), most);
  }
}

TEST(Fit, FindsTheMarkersBehindStepsAndRamps) {
  const TempoMap truth(100, {{8_b, 140}, {16_b, 70, Shape::exponential(), 120}, {20_b, 120}});
  const TempoMap map =
      fitTempo([&](Beats beat) { return truth.tempoAt(beat); }, 20_b, SongSeconds(1e-8));
  ASSERT_EQ(map.markers().size(), truth.markers().size());
  for (std::size_t i = 0; i < map.markers().size(); ++i) {
    const TempoMarker& marker = truth.markers()[i];
    EXPECT_EQ(map.markers()[i].beat, marker.beat);
    EXPECT_EQ(map.markers()[i].shape, marker.shape);
    EXPECT_NEAR(map.markers()[i].bpm, marker.bpm, 1e-9);
    EXPECT_EQ(map.markers()[i].jump, marker.jump);
  }
}

TEST(Fit, FollowsAnyMap) {
  EXPECT_TRUE(rc::check([] {
    const TempoMap truth = anyMap();
    const auto tempo = [&](Beats beat) { return std::clamp(truth.tempoAt(beat), 1.0, 999.0); };
    const TempoMap map = fitTempo(tempo, 16_b, SongSeconds(1e-4));
    RC_ASSERT(worstError(
                  map, [&](double beat) { return truth.secondsAt(Beats(beat)).value; }, 16) < 1e-4);
  }));
}

TEST(Fit, RefusesAFunctionThatLeavesTheRange) {
  const SongSeconds tolerance(1e-3);
  EXPECT_REFUSED(fitTempo([](Beats beat) { return 10 - beat.value; }, 16_b, tolerance), kRange);
  EXPECT_REFUSED(fitTempo([](Beats) { return NAN; }, 16_b, tolerance), kInvalid);
  EXPECT_REFUSED(fitTempo([](Beats) { return 120; }, 16_b, SongSeconds(0)), kRange);
}

TEST(Fit, ReplacesCustomShapesWithBuiltInOnes) {
  const Shape eased(easedPeriodLaw());
  const TempoMap custom(120, {{8_b, 60, eased, 90}, {12_b, 100}, {20_b, 180, eased}});
  const TempoMap plain = custom.withBuiltInShapes();
  for (const TempoMarker& marker : plain.markers()) EXPECT_FALSE(marker.shape.law());
  EXPECT_LE(worstError(
                plain, [&](double beat) { return custom.secondsAt(Beats(beat)).value; }, 40),
            1e-6);
  EXPECT_TRUE(plain.withBuiltInShapes().identical(plain));
}

TEST(Listeners, GetTheMarkerBeforeAndAfter) {
  TempoEditor editor(TempoMap(120, {{4_b, 60}}));
  std::vector<TempoEvent> events;
  for (const auto kind : {kAdded, kChanged, kRemoved, kPinned, kUnpinned}) {
    editor.listen(kind, [&](const TempoEvent& event) { events.push_back(event); });
  }
  editor.add({8_b, 90});
  editor.change(8_b, {10_b, 180, Shape::linearTime()});
  editor.remove(10_b);
  editor.change(0_b, {0_b, 100});
  editor.pin(2_b, SongSeconds(1));
  editor.unpin(2_b);
  editor.jump(4_b, 75);

  const TempoSegment added{4_b, 8_b, SongSeconds(2), SongSeconds(6), 60, 90};
  const TempoSegment moved{4_b, 10_b, SongSeconds(2), SongSeconds(5), 60, 180, Shape::linearTime()};
  ASSERT_EQ(events.size(), 7U);
  EXPECT_TRUE(events[0].kind == kAdded && !events[0].before && events[0].after == added);
  EXPECT_TRUE(events[1].kind == kChanged && events[1].before == added && events[1].after == moved);
  EXPECT_TRUE(events[2].kind == kRemoved && events[2].before == moved && !events[2].after);
  EXPECT_EQ(events[3].before.value_or(added).endBpm, 120);
  EXPECT_EQ(events[3].after.value_or(added).endBpm, 100);
  EXPECT_EQ(events[4].kind, kPinned);
  EXPECT_EQ(events[5].pin, (Pin{2_b, SongSeconds(1)}));
  EXPECT_EQ(events[6].after.value_or(added).jump, 75);
}

TEST(Listeners, HearOnlyTheirKindAndNothingOfARefusal) {
  TempoEditor editor;
  int calls = 0;
  const auto id = editor.listen(kAdded, [&](const TempoEvent&) { ++calls; });
  editor.listen(kRemoved, [&](const TempoEvent&) { calls += 100; });
  editor.add({4_b, 60});
  EXPECT_REFUSED(editor.add({4_b, 60}), kExists);
  editor.unlisten(id);
  editor.unlisten(kRemoved);
  editor.add({8_b, 60});
  editor.remove(8_b);
  EXPECT_EQ(calls, 1);
  EXPECT_REFUSED(editor.unlisten(id), kNotFound);
}

TEST(Listeners, MayUnlistenAndEditWhileBeingCalled) {
  TempoEditor editor;
  editor.listen(kAdded, [&](const TempoEvent&) {
    editor.unlisten(kAdded);
    editor.add({8_b, 60});
  });
  editor.listen(kAdded, [](const TempoEvent&) { ADD_FAILURE() << "called after its removal"; });
  editor.add({4_b, 60});
  EXPECT_EQ(editor.map().markers().size(), 2U);
}

TEST(Meters, LeaveABeatAQuarterNoteInThreeTwo) {
  const MeterMap meters({{1, 3, 2}});
  EXPECT_EQ(meters.beatAt(2), 6_b);
  EXPECT_EQ(meters.barAt(5_b), (BarPosition{1, 5_b, 3, 2}));
  EXPECT_DOUBLE_EQ(TempoMap(100).secondsAt(meters.beatAt(2)).value, 3.6);
}

TEST(Meters, CountBarsThroughChangesAndBeforeBeatZero) {
  const MeterMap meters = MeterMap().set({5, 3, 4}).set({3, 5, 8}).set({3, 7, 8});
  EXPECT_EQ(meters.barAt(12_b), (BarPosition{4, 0.5_b, 7, 8}));
  EXPECT_EQ(meters.barAt(15_b), (BarPosition{5, 0_b, 3, 4}));
  EXPECT_EQ(meters.barAt(-1_b), (BarPosition{0, 3_b, 4, 4}));
  for (int bar = -3; bar < 9; ++bar) EXPECT_EQ(meters.barAt(meters.beatAt(bar)).bar, bar);
  EXPECT_EQ(meters.remove(3), MeterMap({{5, 3, 4}}));
}

TEST(Meters, RefuseWhatIsNoTimeSignature) {
  EXPECT_REFUSED(MeterMap().set({0, 4, 4}), kRange);
  EXPECT_REFUSED(MeterMap().set({1, 0, 4}), kRange);
  EXPECT_REFUSED(MeterMap().set({1, 4, 3}), kRange);
  EXPECT_REFUSED(MeterMap().set({1'000'000'000, 4, 4}), kRange);
  EXPECT_REFUSED(MeterMap({{2, 4, 4}, {2, 3, 4}}), kExists);
  EXPECT_REFUSED(MeterMap().remove(2), kNotFound);
}

TEST(WarpMap, RunsFromTheOriginToItsFirstMarkerAndOnAtItsLastTempo) {
  EXPECT_EQ(WarpMap().secondsAt(4_b), ClipSeconds(2));
  const WarpMap warp = WarpMap().pin(8_b, ClipSeconds(6)).pin(4_b, ClipSeconds(4));
  EXPECT_EQ(warp.secondsAt(-1_b), ClipSeconds(-1));
  EXPECT_EQ(warp.secondsAt(6_b), ClipSeconds(5));
  EXPECT_EQ(warp.beatAt(ClipSeconds(7)), 10_b);
  EXPECT_EQ(warp.temposAt(4_b).before, 60);
  EXPECT_EQ(warp.temposAt(4_b).after, 120);
  EXPECT_FALSE(warp.hasEndTempo());
}

TEST(WarpMap, ExtendsBackwardsFromAFirstDownbeat) {
  const WarpMap warp({{0_b, ClipSeconds(0.25)}});
  EXPECT_EQ(warp.secondsAt(-1_b), ClipSeconds(-0.25));
  EXPECT_EQ(warp.withEndTempo(60).secondsAt(-1_b), ClipSeconds(-0.75));
  EXPECT_EQ(warp.pin(1_b, ClipSeconds(0.5)).withEndTempo(60).beatAt(ClipSeconds(0)), -1_b);
}

TEST(WarpMap, KeepsItsEndTempoThroughEdits) {
  const WarpMap warp = WarpMap().withEndTempo(60).pin(4_b, ClipSeconds(1)).pin(4_b, ClipSeconds(2));
  EXPECT_EQ(warp, WarpMap({{4_b, ClipSeconds(2)}}, 60));
  EXPECT_EQ(warp.secondsAt(5_b), ClipSeconds(3));
  EXPECT_EQ(warp.remove(4_b).endTempo(), 60);
}

TEST(WarpMap, RefusesWhatWouldBreakTheOrder) {
  const WarpMap warp({{4_b, ClipSeconds(2)}, {8_b, ClipSeconds(4)}});
  EXPECT_REFUSED(warp.pin(6_b, ClipSeconds(4)), kConflict);
  EXPECT_REFUSED(warp.pin(8_b, ClipSeconds(1)), kConflict);
  EXPECT_REFUSED(warp.pin(1_b, ClipSeconds(1e-320)), kConflict);
  EXPECT_REFUSED(warp.pin(6_b, ClipSeconds(NAN)), kInvalid);
  EXPECT_REFUSED(warp.remove(6_b), kNotFound);
  EXPECT_REFUSED(warp.withEndTempo(0), kRange);
}

TEST(WarpMap, GoesBothWaysAndRisesAfterAnyPins) {
  EXPECT_TRUE(rc::check([] {
    WarpMap warp;
    for (int pins = anyInt(0, 20); pins > 0; --pins) {
      const WarpMarker marker{Beats(anyInt(-4, 16)), ClipSeconds(anyInt(-8, 80) / 8.0)};
      if (refusal([&] { warp = warp.pin(marker.beat, marker.seconds); })) continue;
      RC_ASSERT(warp.secondsAt(marker.beat) == marker.seconds);
    }
    for (Beats beat = -6_b; beat < 20_b; beat += 0.25_b) {
      RC_ASSERT(std::abs((warp.beatAt(warp.secondsAt(beat)) - beat).value) < 1e-9);
      const double step = (warp.secondsAt(beat) - warp.secondsAt(beat - 1e-6_b)).value;
      RC_ASSERT(std::abs(step * warp.temposAt(beat).before / 60e-6 - 1) < 1e-4);
    }
  }));
}

}  // namespace
}  // namespace tactus
