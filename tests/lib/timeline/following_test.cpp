// The two ways to follow without holding a timeline: ticks and horizons.

#include <cmath>

#include <tactus/horizon_fit.hpp>
#include <tactus/meter.hpp>
#include <tactus/warp_map.hpp>

#include "tests/lib/timeline/support.hpp"
#include "tests/support/realtime_trap.hpp"

namespace tactus {
namespace {

class Following : public testing::Test {
 protected:
  /// The beats of the ticks that have come due since the last call.
  std::vector<double> ticksUntil(double seconds) {
    std::vector<Tick> ticks;
    drain(cursor, transport.timeline(), at(seconds), ticks);
    std::vector<double> beats(ticks.size());
    std::transform(ticks.begin(), ticks.end(), beats.begin(),
                   [](const Tick& tick) { return tick.beat.value; });
    return beats;
  }
  Horizon horizon(double from) const { return fitHorizon(transport.timeline(), at(from)); }

  Transport transport{TempoMap(), Nanoseconds(0)};
  TickCursor cursor{1_b, at(0)};
};

using Ticks = Following;
using Horizons = Following;
using List = std::vector<double>;

TEST_F(Ticks, GiveALoopsStartOnEveryPassAndNeverItsEnd) {
  transport.setTempo(at(0), 110);
  transport.loop(at(0), {40_b, 44_b});
  transport.play(at(0), 40_b);
  const List beats = ticksUntil(3600.1);
  ASSERT_EQ(beats.size(), 6601U);
  for (std::size_t i = 0; i < beats.size(); ++i) ASSERT_EQ(beats[i], 40 + i % 4);
}

TEST_F(Ticks, IncludeABeatThatIsLocatedOnto) {
  transport.locate(at(1), 16_b);
  EXPECT_FALSE(cursor.peek(transport.timeline()));
  transport.play(at(2));
  EXPECT_EQ(ticksUntil(2.5), (List{16, 17}));
  transport.locate(at(2.5), 17_b);
  EXPECT_EQ(ticksUntil(3), (List{17, 18}));
}

TEST_F(Ticks, GiveTheBeatOfAQuantisedStopOnceOnRestarting) {
  transport.play(at(0));
  transport.stop(at(0.1), 2_b);
  EXPECT_EQ(ticksUntil(2), (List{0, 1}));
  transport.play(at(2));
  EXPECT_EQ(ticksUntil(2.5), (List{2, 3}));
}

TEST_F(Ticks, SurviveTwoHundredTempoChangesASecondAtAnyLead) {
  for (const double lead : {0.0, 0.1, 0.7}) {
    Transport ridden;
    ridden.play(at(0));
    TickCursor clock(1_b / 24, at(0));
    std::vector<Tick> ticks;
    for (int i = 0; i < 2000; ++i) {
      ridden.setTempo(at(i / 200.0), 60 + i * 37 % 180);
      drain(clock, ridden.timeline(), at(i / 200.0 + lead), ticks);
    }
    ASSERT_GT(ticks.size(), 500U);
    for (std::size_t i = 0; i < ticks.size(); ++i) ASSERT_NEAR(ticks[i].beat.value * 24, i, 1e-9);
  }
}

TEST_F(Ticks, TakenFarAheadDoNotHideALaterLocate) {
  transport.play(at(0));
  EXPECT_EQ(ticksUntil(1), (List{0, 1, 2}));
  transport.locate(at(0.2), 8_b);
  EXPECT_EQ(ticksUntil(1.2), (List{8, 9, 10}));
}

TEST_F(Ticks, AtOneBeatFollowTempoEditsAndComeOnEachPass) {
  cursor = TickCursor::atBeat(3_b, at(0));
  transport.loop(at(0), {2_b, 4_b});
  transport.play(at(0));
  transport.setTempo(at(1), 60);
  EXPECT_EQ(cursor.peek(transport.timeline()).value_or(Tick()).time, at(2));
  EXPECT_EQ(ticksUntil(6), (List{3, 3, 3}));
  EXPECT_EQ(transport.timeline().nextTimeAt(3_b, at(2)), at(2));
  EXPECT_EQ(transport.timeline().nextTimeAt(3_b, at(2) + Nanoseconds(1)), at(4));
  EXPECT_FALSE(transport.timeline().nextTimeAt(4_b, at(0)));
  EXPECT_FALSE(transport.timeline().nextTimeAt(1_b, at(1)));
}

TEST_F(Ticks, RestartSkipsWhatWasMissed) {
  transport.play(at(0));
  cursor.restart(at(9.9));
  EXPECT_EQ(ticksUntil(10.6), (List{20, 21}));
  EXPECT_REFUSED(TickCursor(0_b, at(0)), kRange);
}

/// The whole beats played before `end`, found by looking at each unbroken stretch.
List wholeBeatsPlayed(const Timeline& timeline, ServerTime end) {
  List beats;
  for (ServerTime time = at(0); time < end;) {
    const auto next = timeline.nextDiscontinuity(time);
    const ServerTime stop = next ? std::min(next->time, end) : end;
    const Position first = timeline.positionAt(time);
    const Beats last = first.beat + (timeline.positionAt(stop).travel - first.travel);
    for (auto beat = std::lround(std::ceil(first.beat.value - 1e-6)); beat < last.value - 1e-6;) {
      beats.push_back(static_cast<double>(beat++));
    }
    time = stop;
  }
  return beats;
}

TEST(AfterAnyChanges, EachBeatPlayedTicksOnceAndOnTime) {
  EXPECT_TRUE(rc::check([] {
    Transport transport(anyMap());
    Timeline history = transport.timeline();
    TickCursor cursor(1_b, at(0));
    std::vector<Tick> ticks;
    ServerTime now;
    for (int i = 0; i < 40; ++i) {
      now += fromSeconds(anyInt(0, 8) / 8.0);
      drain(cursor, transport.timeline(), now, ticks);
      anyChange(transport, now);
      if (const auto splice = history.spliceTo(transport.timeline())) history.apply(*splice);
    }
    const ServerTime end = now + fromSeconds(0.0123);
    drain(cursor, transport.timeline(), end, ticks);

    List beats;
    for (const Tick& tick : ticks) {
      beats.push_back(tick.beat.value);
      RC_ASSERT(std::abs((history.beatAt(tick.time) - tick.beat).value) < 3e-6);
    }
    RC_ASSERT(beats == wholeBeatsPlayed(history, end));
  }));
}

/// As it arrives over OSC.
Horizon throughFloat32(Horizon horizon) {
  for (HorizonPiece& piece : horizon.pieces) {
    const double whole = std::floor(piece.beat.value);
    piece.beat = Beats(whole + static_cast<float>(piece.beat.value - whole));
    for (double* c : {&piece.c1, &piece.c2, &piece.c3}) *c = static_cast<float>(*c);
  }
  return horizon;
}

/// In seconds.
double worstError(const Horizon& exact, const Timeline& timeline) {
  constexpr int kSteps = 100;
  const Horizon horizon = throughFloat32(exact);
  double worst = 0;
  for (std::size_t i = 0; i < horizon.size; ++i) {
    const ServerTime start = horizon.pieces[i].start;
    const ServerTime end = i + 1 < horizon.size ? horizon.pieces[i + 1].start : horizon.end;
    for (int step = 0; step <= kSteps; ++step) {
      const ServerTime time = start + (end - Nanoseconds(1) - start) * step / kSteps;
      const Position truth = timeline.positionAt(time);
      const HorizonPosition read = horizon.positionAt(time);
      if (read.playing != truth.playing) return INFINITY;
      worst = std::max(worst, std::abs((read.beat - truth.beat).value) * 60 / truth.bpm);
    }
  }
  return worst;
}

TEST(AfterAnyChanges, AHorizonIsGoodToTenMicrosecondsInFloat32) {
  EXPECT_TRUE(rc::check([] {
    Transport transport(anyMap());
    transport.play(at(0), Beats(anyInt(0, 60)));
    for (int i = anyInt(0, 8); i > 0; --i) anyChange(transport, at(1 - i / 10.0));
    const Horizon horizon = fitHorizon(transport.timeline(), at(anyReal(0, 2)));
    RC_ASSERT(horizon.size > 0U);
    RC_ASSERT(worstError(horizon, transport.timeline()) < 10e-6);
  }));
}

TEST_F(Horizons, NeedOnePieceForASteadyTempoAndAFewForARamp) {
  transport.play(at(0), 1e6_b);
  EXPECT_EQ(horizon(1).size, 1U);
  EXPECT_EQ(horizon(1).pieces[0].c3, 0);
  transport.ramp(at(1), 160, 8_b);
  EXPECT_LE(horizon(1).size, 6U);
  EXPECT_EQ(horizon(1).end, at(5));
  EXPECT_LT(worstError(horizon(1), transport.timeline()), 10e-6);
}

TEST_F(Horizons, EndSoonerOnADenseMapUnlessItsCornersAreSlight) {
  transport.setMap(at(0), zigzag(400, 0.125_b, Shape::step()));
  transport.play(at(0));
  EXPECT_EQ(horizon(0).size, Horizon::kMaxPieces);
  EXPECT_LT(horizon(0).end, at(2));
  EXPECT_LT(worstError(horizon(0), transport.timeline()), 10e-6);

  std::vector<TempoMarker> staircase;
  for (int i = 1; i < 1000; ++i) staircase.push_back({0.01_b * i, 120 + 0.002 * i});
  transport.setMap(at(0), TempoMap(120, staircase));
  EXPECT_EQ(horizon(0).end, at(4));
  EXPECT_LT(worstError(horizon(0), transport.timeline()), 10e-6);
}

TEST_F(Horizons, PlayOnPastTheirEndWrappingInTheLoop) {
  transport.loop(at(0), {1_b, 4_b});
  transport.play(at(0));
  const Horizon held = horizon(0.1);
  EXPECT_NEAR(held.positionAt(at(60.1)).beat.value, transport.timeline().beatAt(at(60.1)).value,
              1e-9);
  EXPECT_DOUBLE_EQ(held.positionAt(at(-1)).beat.value, -2);
  EXPECT_TRUE(held.jumpsBetween(at(1.9), at(2)));
  EXPECT_FALSE(held.jumpsBetween(at(2), at(3.4)));
  EXPECT_TRUE(held.jumpsBetween(at(4.9), at(5.1)));
  EXPECT_FALSE(held.jumpsBetween(at(5.1), at(6.4)));
}

TEST_F(Horizons, FindWhenABeatIsNextPlayed) {
  transport.loop(at(0), {1_b, 4_b});
  transport.play(at(0));
  transport.ramp(at(0), 150, 6_b);
  const Horizon held = throughFloat32(horizon(0));
  for (const double from : {0.0, 0.7, 2.0, 3.9, 30.0}) {
    for (const Beats beat : {0_b, 1_b, 2.5_b, 4_b, 5_b}) {
      const auto expected = transport.timeline().nextTimeAt(beat, at(from));
      ServerTime time;
      ASSERT_EQ(held.nextTimeAt(beat, at(from), time), expected.has_value());
      EXPECT_NEAR(secondsOf(time), secondsOf(expected.value_or(time)), 10e-6);
    }
  }
}

TEST_F(Horizons, CarryAStopAndTheTempoAtRest) {
  EXPECT_FALSE(Horizon().positionAt(at(0)).playing);
  transport.play(at(0));
  transport.setTempo(at(0.1), 90, 4_b);
  transport.stop(at(0.1), 4_b);
  const HorizonPosition rest = horizon(0.1).positionAt(at(100));
  EXPECT_FALSE(rest.playing);
  EXPECT_EQ(rest.beat, 4_b);
  EXPECT_EQ(rest.bpm, 90);
}

TEST_F(Following, QueriesNeitherLockNorAllocate) {
  transport.setMap(at(0), zigzag(100, 1_b, Shape::curved()).pin(3_b, SongSeconds(2)));
  transport.loop(at(0), {1_b, 4_b});
  transport.play(at(0));
  const Timeline& timeline = transport.timeline();
  const WarpMap warp;
  const MeterMap meters;

  const test::RealtimeTrap trap;
  const Position position = timeline.positionAt(at(7));
  const bool answered = timeline.timeAtTravel(9_b) && timeline.nextTimeAt(2_b, at(7)) &&
                        timeline.nextDiscontinuity(at(7)) && cursor.next(timeline, at(7)) &&
                        horizon(7).positionAt(at(8)).playing &&
                        meters.barAt(position.beat).bar == 1 &&
                        warp.secondsAt(position.beat) > ClipSeconds();
  EXPECT_EQ(trap.violations(), 0);
  EXPECT_TRUE(answered);
}

}  // namespace
}  // namespace tactus
