#include <cmath>

#include "tests/lib/timeline/support.hpp"

namespace tactus {
namespace {

using enum Discontinuity::Kind;

/// Playing from beat 0 at time 0, with the default look-ahead of 0.1 s.
class Playing : public testing::Test {
 protected:
  Playing() { transport.play(at(-0.1)); }

  const Timeline& timeline() const { return transport.timeline(); }
  Position position(double seconds) const { return timeline().positionAt(at(seconds)); }
  double beat(double seconds) const { return position(seconds).beat.value; }
  double bpm(double seconds) const { return position(seconds).bpm; }
  double timeAt(Beats travel) const {
    return secondsOf(timeline().timeAtTravel(travel).value_or(at(-1)));
  }

  Transport transport;
};

TEST_F(Playing, AChangeTakesEffectAfterTheLookAhead) {
  transport.setTempo(at(0.9), 60);
  EXPECT_EQ(bpm(0.999), 120);
  EXPECT_EQ(bpm(1), 60);
  EXPECT_DOUBLE_EQ(beat(3), 4);
}

TEST_F(Playing, AQuantisedStopRestsOnItsBeatUntilPlay) {
  transport.stop(at(1.95), 4_b);
  EXPECT_TRUE(position(3.999).playing);
  EXPECT_EQ(beat(5), 8);
  EXPECT_FALSE(timeline().timeAtTravel(9_b));
  transport.play(at(5.9));
  EXPECT_DOUBLE_EQ(timeAt(8_b), 6);
  EXPECT_DOUBLE_EQ(beat(7), 10);
}

TEST_F(Playing, PlayCallsOffAPendingStop) {
  transport.stop(at(1), 4_b);
  transport.play(at(1.5));
  EXPECT_DOUBLE_EQ(beat(10), 20);
}

TEST_F(Playing, PendingChangesKeepTheirBeatsThroughLaterEdits) {
  transport.setTempo(at(0.1), 240, 8_b);
  transport.stop(at(0.2), 16_b);
  transport.setMap(at(0.9), TempoMap(60));
  EXPECT_DOUBLE_EQ(timeAt(8_b), 7);
  EXPECT_EQ(bpm(6.99), 60);
  EXPECT_EQ(bpm(7), 240);
  EXPECT_EQ(beat(20), 16);
}

TEST_F(Playing, APendingChangeFindsTheNextMultipleAfterALocate) {
  transport.stop(at(0.1), 4_b);
  transport.locate(at(0.4), 21_b);
  EXPECT_EQ(beat(20), 24);
}

TEST_F(Playing, ATempoThatWaitsBeyondAStopTakesEffectWithIt) {
  transport.setTempo(at(0.1), 90, 16_b);
  transport.stop(at(0.4));
  EXPECT_EQ(bpm(0.5), 90);
  EXPECT_TRUE(transport.pending().empty());
}

TEST_F(Playing, AQuantumLandsOnTheWrapOfALoopThatEndsOnItOrLacksIt) {
  for (const Loop loop : {Loop{0_b, 4_b}, Loop{1_b, 4_b}, Loop{1_b, 3_b}}) {
    transport.loop(at(0.6), loop);
    const Landing landing = transport.landing(at(0.6), 4_b);
    EXPECT_EQ(landing.beat, loop.start);
    EXPECT_DOUBLE_EQ(landing.travel.value, loop.end.value);
    EXPECT_EQ(landing.time, at(loop.end.value / 2));
  }
  transport.loop(at(0.6), {2_b, 6_b});
  EXPECT_EQ(transport.landing(at(2.4), 4_b).travel, 8_b);
}

TEST(Stopped, EverythingLandsAtOnceWhereThePlayheadIs) {
  Transport transport;
  transport.locate(at(1), 5_b);
  EXPECT_EQ(transport.landing(at(2), 4_b).beat, 5_b);
  transport.setTempo(at(2), 90, 4_b);
  EXPECT_EQ(transport.timeline().positionAt(at(2.1)).bpm, 90);
  EXPECT_REFUSED(transport.nudge(at(3), 1_b), kConflict);
}

TEST_F(Playing, AnEditBehindThePlayheadLeavesTheBeatUnbroken) {
  transport.setMap(at(9.9), TempoMap(60, {{4_b, 240}}));
  EXPECT_DOUBLE_EQ(beat(10), 20);
  EXPECT_DOUBLE_EQ(beat(11), 24);
}

TEST_F(Playing, AHandSetTempoStaysThroughMapEditsUntilFollow) {
  transport.setTempo(at(1), 100);
  const Timeline before = timeline();
  transport.setMap(at(1.5), TempoMap(70));
  EXPECT_FALSE(before.spliceTo(timeline()));
  transport.follow(at(2));
  EXPECT_EQ(bpm(3), 70);
}

TEST_F(Playing, SeekingIntoARampGivesTheSameSongSecondAsPlayingIntoIt) {
  const TempoMap map(90, {{16_b, 160, Shape::curved()}});
  transport.setMap(at(-0.1), map);
  Transport seeker(map);
  seeker.play(at(2.9), map.beatAt(SongSeconds(3)));
  EXPECT_NEAR(map.secondsAt(timeline().beatAt(at(5))).value, 5, 1e-12);
  EXPECT_NEAR(map.secondsAt(seeker.timeline().beatAt(at(5))).value, 5, 1e-12);
}

TEST_F(Playing, ARampRunsOnThroughALoop) {
  transport.loop(at(0), {0_b, 4_b});
  transport.ramp(at(0.9), 180, 16_b);
  EXPECT_NEAR(bpm(timeAt(10_b)), 150, 1e-6);
  EXPECT_NEAR(timeAt(18_b), 1 + 16 * std::log(1.5), 1e-9);
  EXPECT_EQ(bpm(100), 180);
}

TEST_F(Playing, ConductReadsAMapByTravel) {
  transport.locate(at(0.4), 100_b);
  transport.conduct(at(0.4), TempoMap(120, {{4_b, 60}}));
  EXPECT_DOUBLE_EQ(beat(3), 104);
}

TEST_F(Playing, NudgesAddUpExactlyWithoutAJumpEvenOnARamp) {
  transport.setMap(at(0), TempoMap(120, {{4_b, 120}, {8_b, 60, Shape::linear(), 120}}));
  const Timeline unnudged = timeline();
  transport.nudge(at(0.5), 0.25_b);
  transport.nudge(at(0.6), -0.125_b);
  EXPECT_NEAR(beat(1.5) - unnudged.beatAt(at(1.5)).value, 0.125, 1e-8);
  EXPECT_EQ(bpm(1.5), 120);

  const Timeline before = timeline();
  transport.nudge(at(2.4), -0.5_b);
  const ServerTime end = timeline().spans().back().start;
  EXPECT_NEAR((timeline().beatAt(end) - before.beatAt(end)).value, -0.5, 1e-8);
  EXPECT_FALSE(timeline().nextDiscontinuity(at(0.5)));
}

TEST_F(Playing, SteeringMakesUpThePhaseGently) {
  transport.steer(at(0.9), 60, 5_b);
  transport.steer(at(0.9), 60, 0.25_b);
  EXPECT_NEAR(bpm(2), 63, 1e-9);
  EXPECT_NEAR(beat(11), 12.25, 1e-8);
  EXPECT_EQ(bpm(11), 60);
}

TEST_F(Playing, TapsAreAveragedAndBouncesAndPausesAreNot) {
  transport.tap(at(1));
  EXPECT_EQ(bpm(2), 120);
  for (const double time : {1.58, 1.59, 2.22, 2.8}) transport.tap(at(time));
  EXPECT_NEAR(bpm(3), 100, 1e-9);
  for (const double time : {10.0, 11.0}) transport.tap(at(time));
  EXPECT_NEAR(bpm(12), 60, 1e-9);
}

TEST_F(Playing, ARefusalChangesNothing) {
  const Timeline before = timeline();
  EXPECT_REFUSED(transport.setTempo(at(1), 0), kRange);
  EXPECT_REFUSED(transport.setTempo(at(1), 90, -1_b), kRange);
  EXPECT_REFUSED(transport.stop(at(1), Beats(NAN)), kInvalid);
  EXPECT_REFUSED(transport.play(at(1), 2e9_b), kRange);
  EXPECT_REFUSED(transport.loop(at(1), {4_b, 4_b}), kRange);
  EXPECT_REFUSED(transport.loop(at(1), {0_b, 1e-9_b}), kRange);
  EXPECT_REFUSED(transport.ramp(at(1), 90, 0_b), kRange);
  EXPECT_REFUSED(transport.nudge(at(1), 65_b), kRange);
  EXPECT_REFUSED(transport.steer(at(1), NAN, 0_b), kInvalid);
  EXPECT_EQ(timeline(), before);
}

TEST_F(Playing, OnlySoManyChangesMayWaitHoweverFarOff) {
  transport.setTempo(at(0), 1);
  for (std::size_t i = 1; i <= Transport::kMaxPending; ++i) {
    transport.setTempo(at(1), 1, 1.5e7_b * static_cast<double>(i));
  }
  EXPECT_REFUSED(transport.setTempo(at(1), 90, 4_b), kRange);
  transport.setTempo(at(1), 90);
  EXPECT_EQ(bpm(2), 90);
}

TEST_F(Playing, RidingAFaderKeepsOnlyTwoSecondsOfThePast) {
  for (int i = 0; i < 4000; ++i) {
    transport.setTempo(at(i / 200.0), 100 + i % 40);
    transport.setTempo(at(i / 200.0), 100 + i % 40, 4_b);
  }
  EXPECT_LT(timeline().spans().size(), 430U);
  EXPECT_EQ(transport.pending().size(), 1U);
}

TEST_F(Playing, OldVersionsOfALargeMapShrinkToExcerptsAndAreNotSentAgain) {
  const TempoMap large = zigzag(2000, 0.25_b, Shape::linear());
  transport.setMap(at(0), large);
  const Timeline before = timeline();
  transport.setMap(at(1), large.add({999_b, 90}));
  EXPECT_LT(timeline().spanAt(at(0.5)).tempo.markers().size(), 16U);
  EXPECT_NEAR(beat(0.7), before.beatAt(at(0.7)).value, 1e-12);
  EXPECT_EQ(before.spliceTo(timeline()).value_or(Splice()).spans.size(), 1U);
}

TEST_F(Playing, CarriesOnAfterARestartOnAnotherClock) {
  transport.stop(at(0.5), 8_b);
  Transport restored(timeline().shifted(fromSeconds(1000)), transport.map(), transport.lookAhead(),
                     transport.pending());
  restored.setTempo(at(1000.9), 60);
  EXPECT_DOUBLE_EQ(restored.timeline().beatAt(at(1002)).value, 3);
  EXPECT_EQ(restored.timeline().beatAt(at(2000)), 8_b);
}

TEST_F(Playing, DiscontinuitiesComeInOrderEachOnItsFarSide) {
  transport.loop(at(0), {0_b, 1_b});
  transport.setTempo(at(0.6), 60, 1_b);
  transport.locate(at(1.1), 10_b);
  transport.stop(at(1.2));
  transport.play(at(1.3));
  const std::vector<std::tuple<double, Discontinuity::Kind, double>> expected = {
      {0.5, kLoop, 0}, {1, kLoop, 0}, {1.2, kLocate, 10}, {1.3, kStop, 10.1}, {1.4, kStart, 10.1}};
  ServerTime time = at(0);
  for (const auto& [when, kind, where] : expected) {
    const Discontinuity next = timeline().nextDiscontinuity(time).value_or(Discontinuity());
    EXPECT_EQ(next.time, at(when));
    EXPECT_EQ(next.kind, kind);
    EXPECT_NEAR(beat(when), where, 1e-9);
    time = next.time;
  }
  EXPECT_FALSE(timeline().nextDiscontinuity(time));
}

TEST(Timeline, ReportsAWrapThatASpanStartsAHairBefore) {
  const Span first{.playing = true, .loop = Loop{0_b, 4_b}};
  Span second = first;
  second.start = at(2);
  second.beat = second.travel = 4_b - 1e-12_b;
  EXPECT_EQ(Timeline({first, second}).nextDiscontinuity(at(1)).value_or(Discontinuity()).time,
            at(2));
}

TEST_F(Playing, TimeBeforeTheFirstSpanRunsBackwards) {
  EXPECT_DOUBLE_EQ(beat(-1), -2);
  EXPECT_DOUBLE_EQ(timeAt(-4_b), -2);
}

TEST(Timeline, RefusesUnsoundSpansAndSplices) {
  EXPECT_REFUSED(Timeline(std::vector<Span>()), kInvalid);
  EXPECT_REFUSED(Timeline({Span(), Span()}), kConflict);
  EXPECT_REFUSED(Timeline({Span{.rate = 0}}), kRange);
  EXPECT_REFUSED(Timeline({Span{.loop = Loop{1_b, 1_b}}}), kRange);
  Timeline timeline;
  EXPECT_REFUSED(timeline.apply({at(-1), {}}), kInvalid);
  EXPECT_REFUSED(timeline.apply({at(2), {Span{.start = at(1)}}}), kConflict);
  EXPECT_REFUSED(timeline.apply({at(0), {Span{.beat = Beats(NAN)}}}), kInvalid);
  EXPECT_EQ(timeline, Timeline());
}

bool near(Beats a, Beats b) { return std::abs((a - b).value) < 2e-6; }

TEST(AfterAnyChanges, ThePastStandsAndAReplicaFedSplicesAgrees) {
  EXPECT_TRUE(rc::check([] {
    Transport transport(anyMap());
    Timeline replica = transport.timeline();
    ServerTime now;
    for (int i = 0; i < 40; ++i) {
      now += fromSeconds(anyInt(0, 8) / 8.0);
      const Timeline before = transport.timeline();
      const bool located = anyChange(transport, now);
      const Timeline& after = transport.timeline();
      const ServerTime effective = now + transport.lookAhead();
      const ServerTime past = effective - Nanoseconds(1);
      RC_ASSERT(after.beatAt(past) == before.beatAt(past));
      RC_ASSERT(near(after.positionAt(effective).travel, before.positionAt(effective).travel));
      RC_ASSERT(located || near(after.beatAt(effective), before.beatAt(effective)));

      if (const auto splice = before.spliceTo(after)) {
        RC_ASSERT(splice->from >= effective);
        replica.apply(*splice);
      }
      replica.dropBefore(now - Timeline::kHistory);
      RC_ASSERT(replica == after);
    }
  }));
}

TEST(AfterAnyChanges, TheBeatKeepsStepWithTravelBetweenDiscontinuities) {
  EXPECT_TRUE(rc::check([] {
    Transport transport(anyMap());
    for (int i = 0; i < 16; ++i) anyChange(transport, at(i / 8.0));
    const Timeline& timeline = transport.timeline();
    for (ServerTime time = at(0); time < at(6);) {
      const auto next = timeline.nextDiscontinuity(time);
      const ServerTime end = std::min(time + fromSeconds(0.05), next ? next->time : at(6));
      RC_ASSERT(end > time);
      const Position first = timeline.positionAt(time);
      const Position last = timeline.positionAt(end - Nanoseconds(1));
      RC_ASSERT(last.playing == first.playing);
      RC_ASSERT(near(last.beat - first.beat, last.travel - first.travel));
      RC_ASSERT(timeline.positionAt(end).travel >= last.travel && last.travel >= first.travel);
      if (first.playing) {
        const ServerTime found = timeline.timeAtTravel(first.travel).value_or(at(-1));
        RC_ASSERT(std::abs((found - time).count()) <= 2);
      }
      time = end;
    }
  }));
}

TEST(AfterAnyChanges, AnExcerptOfEachSpansRangePlaysTheSame) {
  EXPECT_TRUE(rc::check([] {
    Transport transport(anyMap());
    for (int i = 0; i < 8; ++i) anyChange(transport, at(i / 4.0));
    const Timeline& timeline = transport.timeline();
    std::vector<Span> spans = timeline.spans();
    for (std::size_t i = 0; i < spans.size(); ++i) {
      const BeatRange range = timeline.beatRange(i);
      spans[i].tempo = spans[i].tempo.excerpt(range.from, range.to);
    }
    const Timeline excerpted(spans);
    for (int i = 0; i < 200; ++i) {
      const ServerTime time = at(i * 0.031);
      RC_ASSERT(near(excerpted.positionAt(time).travel, timeline.positionAt(time).travel));
    }
  }));
}

}  // namespace
}  // namespace tactus
