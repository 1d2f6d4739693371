#include <cmath>

#include <nlohmann/json.hpp>
#include <tactus/tempo_map.hpp>

#include "tests/lib/timeline/support.hpp"
#include "tests/support/files.hpp"

namespace tactus {
namespace {

double seconds(const TempoMap& map, double beat) { return map.secondsAt(Beats(beat)).value; }

TempoMap mapOf(const nlohmann::json& vector) {
  std::vector<TempoMarker> markers;
  for (const auto& entry : vector["markers"]) {
    const auto optional = [&](const char* key) {
      return entry.contains(key) ? std::optional(entry[key].get<double>()) : std::nullopt;
    };
    const Shape shape = Shape::parse(entry["shape"].get<std::string>(), optional("curve"));
    markers.push_back({Beats(entry["beat"].get<double>()), entry["bpm"], shape, optional("jump")});
  }
  return TempoMap(vector["initial_bpm"].get<double>(), markers);
}

TEST(TempoMap, MatchesTheReferenceVectorsBothWays) {
  const auto vectors =
      nlohmann::json::parse(test::readFile(test::sourcePath("tests/vectors/tempo.json")));
  ASSERT_FALSE(vectors.empty());
  for (const auto& vector : vectors) {
    const TempoMap map = mapOf(vector);
    for (const auto& point : vector["points"]) {
      SCOPED_TRACE(vector["name"].dump() + point.dump());
      const Beats beat(point["beat"].get<double>());
      const SongSeconds second(point["seconds"].get<double>());
      EXPECT_NEAR(map.secondsAt(beat).value, second.value, 1e-9);
      EXPECT_NEAR(map.beatAt(second).value, beat.value, 1e-9);
      EXPECT_NEAR(map.tempoAt(beat), point["bpm"].get<double>(), 1e-9);
    }
  }
}

/// Tanh-sinh quadrature, which is at ease with what happens at a curve's ends.
double integrateCurve(double from, double to, double curve, double upTo) {
  constexpr long double kStep = 1.0L / 64;
  long double sum = 0;
  for (int i = -256; i <= 256; ++i) {
    const long double stretch = M_PIl / 2 * std::sinh(i * kStep);
    const long double u = upTo / (1 + std::exp(-2 * stretch));
    const long double weight = M_PIl / 4 * std::cosh(i * kStep) / std::pow(std::cosh(stretch), 2);
    sum += weight * kStep * upTo * 60 / (from + (to - from) * std::pow(u, curve));
  }
  return static_cast<double>(sum);
}

TEST(TempoMap, HoldsCurvesToANanosecondOverEveryTempoAndCurve) {
  constexpr double kLength = 256;
  const std::vector<std::pair<double, double>> ends = {
      {1, 999}, {999, 1}, {1, 30},   {30, 1},   {1, 2.7},  {2.7, 1},
      {1, 1.6}, {1.6, 1}, {90, 160}, {160, 90}, {1, 1.01}, {120, 120 + 1e-9}};
  for (const double curve : {0.1, 0.37, 1.0, 2.0, 10.0}) {
    for (const auto& [from, to] : ends) {
      const TempoMap map(from, {{Beats(kLength), to, Shape::curved(curve)}});
      for (const double u : {1e-12, 1e-4, 0.1, 0.5, 0.77, 0.99, 0.9999, 1.0}) {
        SCOPED_TRACE(testing::Message() << from << " to " << to << ", c " << curve << ", u " << u);
        const double expected = kLength * integrateCurve(from, to, curve, u);
        EXPECT_NEAR(seconds(map, kLength * u), expected, 1e-9);
        EXPECT_NEAR(map.secondsAt(map.beatAt(SongSeconds(expected))).value, expected, 1e-9);
      }
    }
  }
}

TEST(TempoMap, TreatsARampFrom120To120AsSteady) {
  for (const Shape& shape : builtInShapes()) {
    const TempoMap map(120, {{8_b, 120, shape}});
    EXPECT_EQ(map.secondsAt(4_b), SongSeconds(2));
    EXPECT_EQ(map.beatAt(SongSeconds(2)), 4_b);
  }
}

TEST(TempoMap, TakesBeatMinusOneToSecondsAndBack) {
  const TempoMap map = TempoMap(120, {{8_b, 60, Shape::linear()}}).pin(4_b, SongSeconds(3));
  EXPECT_EQ(map.secondsAt(-1_b), SongSeconds(-0.5));
  EXPECT_EQ(map.beatAt(map.secondsAt(-1_b)), -1_b);
  EXPECT_EQ(map.tempoAt(-1_b), 120);
}

TEST(TempoMap, ResumesATempoAfterARitardando) {
  const TempoMap map = TempoMap(120, {{8_b, 60, Shape::linear()}}).jump(8_b, 120);
  EXPECT_NEAR(seconds(map, 9) - seconds(map, 8), 0.5, 1e-12);
  EXPECT_NEAR(map.tempoAt(Beats(8 - 1e-9)), 60, 1e-6);
  EXPECT_EQ(map.tempoAt(8_b), 120);
  EXPECT_EQ(map.tempoAt(map.secondsAt(8_b)), 120);
  EXPECT_EQ(map.jump(8_b, {}).tempoAt(9_b), 60);
}

TEST(TempoMap, DoesNotDriftOverAFullMapAndRefusesOneMarkerMore) {
  const TempoMap map = zigzag(kMaxMarkers, 1_b, Shape::step());
  EXPECT_NEAR(seconds(map, kMaxMarkers), kMaxMarkers / 2.0 * (60.0 / 100 + 60.0 / 140), 1e-10);
  EXPECT_REFUSED(map.add({0.5_b, 90}), kRange);
}

TEST(TempoMap, EditsMakeANewMapAndLeaveTheOld) {
  const TempoMap map(120, {{8_b, 90}, {4_b, 60}});
  EXPECT_EQ(map.add({6_b, 70}), TempoMap(120, {{4_b, 60}, {6_b, 70}, {8_b, 90}}));
  EXPECT_EQ(map.change(4_b, {12_b, 50}), TempoMap(120, {{8_b, 90}, {12_b, 50}}));
  EXPECT_EQ(map.change(0_b, {0_b, 100}).initialBpm(), 100);
  EXPECT_EQ(map.remove(4_b), TempoMap(120, {{8_b, 90}}));
  EXPECT_EQ(map.markers().size(), 2U);
  EXPECT_TRUE(TempoMap(map).identical(map));
  EXPECT_FALSE(map.jump(4_b, {}).identical(map));
}

TEST(TempoMap, RefusesDuplicateMissingAndUnsoundMarkers) {
  const TempoMap map(120, {{4_b, 60}, {8_b, 90}});
  EXPECT_REFUSED(map.add({4_b, 70}), kExists);
  EXPECT_REFUSED(map.add({0_b, 70}), kExists);
  EXPECT_REFUSED(map.change(4_b, {8_b, 70}), kExists);
  EXPECT_REFUSED(TempoMap(120, {{4_b, 60}, {4_b, 70}}), kExists);
  EXPECT_REFUSED(map.change(5_b, {6_b, 70}), kNotFound);
  EXPECT_REFUSED(map.jump(5_b, 70), kNotFound);
  EXPECT_REFUSED(map.remove(5_b), kNotFound);
  EXPECT_REFUSED(map.unpin(4_b), kNotFound);
  EXPECT_REFUSED(map.segment(2), kNotFound);
  EXPECT_REFUSED(map.remove(0_b), kInvalid);
  EXPECT_REFUSED(map.change(0_b, {1_b, 70}), kInvalid);
  EXPECT_REFUSED(map.add({Beats(NAN), 70}), kInvalid);
  EXPECT_REFUSED(map.add({1_b, INFINITY}), kInvalid);
  EXPECT_REFUSED(map.add({-1_b, 70}), kRange);
  EXPECT_REFUSED(map.add({2e9_b, 70}), kRange);
  EXPECT_REFUSED(map.add({1_b, 1000}), kRange);
  EXPECT_REFUSED(map.jump(4_b, 0.5), kRange);
}

TEST(Pins, ScaleTheTempoOnEitherSideAndLeaveOtherPinsAlone) {
  const TempoMap map = TempoMap().pin(8_b, SongSeconds(4)).pin(4_b, SongSeconds(3));
  EXPECT_DOUBLE_EQ(map.tempoAt(2_b), 80);
  EXPECT_DOUBLE_EQ(map.tempoAt(6_b), 240);
  EXPECT_DOUBLE_EQ(seconds(map, 8), 4);
  EXPECT_DOUBLE_EQ(seconds(map.unpin(8_b), 8), 5);
}

TEST(Pins, MayFallInTheMiddleOfARamp) {
  const TempoMap ramp(100, {{16_b, 200, Shape::linear()}});
  const TempoMap pinned = ramp.pin(8_b, ramp.secondsAt(8_b) * 2);
  EXPECT_DOUBLE_EQ(pinned.tempoAt(4_b), 62.5);
  EXPECT_DOUBLE_EQ(pinned.tempoAt(12_b), 175);
}

TEST(Pins, AreRefusedIfTimeWouldRunBackwardsOrTheTempoLeaveItsRange) {
  const TempoMap map = TempoMap().pin(8_b, SongSeconds(1));
  EXPECT_REFUSED(map.pin(4_b, SongSeconds(1)), kConflict);
  EXPECT_REFUSED(map.pin(9_b, SongSeconds(0.5)), kConflict);
  EXPECT_REFUSED(map.pin(9_b, SongSeconds(1.01)), kRange);
  EXPECT_REFUSED(map.pin(9_b, SongSeconds(100)), kRange);
  EXPECT_REFUSED(map.pin(0_b, SongSeconds(1)), kRange);
  EXPECT_REFUSED(map.pin(9_b, SongSeconds(NAN)), kInvalid);
  EXPECT_REFUSED(map.add({7_b, 400}), kRange);
  EXPECT_NEAR(map.pin(9_b, SongSeconds(1 + 60.0 / 999)).tempoAt(8_b), 999, 1e-9);
}

TEST(Shapes, ParseFromTheirNames) {
  for (const Shape& shape : builtInShapes()) {
    const bool isCurved = shape.kind() == Shape::Kind::kCurved;
    EXPECT_EQ(Shape::parse(shape.name(), isCurved ? std::optional(shape.curve()) : std::nullopt),
              shape);
  }
  EXPECT_EQ(Shape::parse("curved").curve(), 2);
  EXPECT_REFUSED(Shape::parse("wobbly"), kInvalid);
  EXPECT_REFUSED(Shape::parse("linear", 2), kInvalid);
  EXPECT_REFUSED(Shape::curved(11), kRange);
  EXPECT_REFUSED(Shape::curved(NAN), kInvalid);
}

TEST(Shapes, CanBeRegisteredByTheUser) {
  ShapeRegistry shapes;
  shapes.add(easedPeriodLaw());
  const TempoMap map(120, {{6_b, 60, shapes.parse("eased-period")}});
  EXPECT_NEAR(seconds(map, 6), 4, 1e-12);
  EXPECT_NEAR(map.beatAt(map.secondsAt(3_b)).value, 3, 1e-12);
  EXPECT_NEAR(map.tempoAt(3_b), 96, 1e-12);
  EXPECT_EQ(shapes.parse("linear"), Shape::linear());
  EXPECT_REFUSED(shapes.add(easedPeriodLaw()), kExists);
}

TEST(Shapes, AreRefusedIfTheirFunctionsDisagree) {
  TempoLaw law = easedPeriodLaw();
  law.tempo = [](double from, double to, double u) { return from + (to - from) * u; };
  EXPECT_REFUSED(TempoMap(120, {{6_b, 60, Shape(law)}}), kInvalid);
  law.inverse = nullptr;
  EXPECT_REFUSED(Shape(law), kInvalid);
}

TEST(AfterAnyEdits, BeatsGoToSecondsAndBackAndTimeRises) {
  EXPECT_TRUE(rc::check([] {
    const TempoMap map = anyMap();
    for (Beats beat(anyReal(-4, -3)); beat < 70_b; beat += 0.37_b) {
      RC_ASSERT(std::abs((map.beatAt(map.secondsAt(beat)) - beat).value) < 1e-9);
      RC_ASSERT(map.secondsAt(beat + 1e-6_b).value > map.secondsAt(beat).value);
    }
  }));
}

TEST(AfterAnyEdits, TimeIsContinuousAtEveryCornerAndPinsHold) {
  EXPECT_TRUE(rc::check([] {
    const TempoMap map = anyMap();
    for (auto corner = map.nextCorner(-1_b); corner; corner = map.nextCorner(*corner)) {
      const double justBefore = std::nextafter(corner->value, -1.0);
      RC_ASSERT(std::abs(seconds(map, corner->value) - seconds(map, justBefore)) < 1e-9);
    }
    for (const Pin& pin : map.pins()) RC_ASSERT(map.secondsAt(pin.beat) == pin.seconds);
  }));
}

TEST(AfterAnyEdits, TheTempoIsTheTrueSlope) {
  EXPECT_TRUE(rc::check([] {
    const TempoMap map = anyMap();
    const double beat = anyReal(-2, 70);
    const double step = 1e-6;
    RC_PRE(map.nextCorner(Beats(beat - 1e-3)).value_or(99_b) > Beats(beat + 1e-3));
    const double bpm = 120 * step / (seconds(map, beat + step) - seconds(map, beat - step));
    RC_ASSERT(std::abs(map.tempoAt(Beats(beat)) / bpm - 1) < 1e-4);
    RC_ASSERT(std::abs(map.tempoAt(map.secondsAt(Beats(beat))) / bpm - 1) < 1e-4);
  }));
}

TEST(AfterAnyEdits, AMapBuiltAfreshAndACursorGiveTheSameBits) {
  EXPECT_TRUE(rc::check([] {
    const TempoMap map = anyMap();
    TempoMap::Cursor cursor(TempoMap(map.initialBpm(), map.markers(), map.pins()));
    Beats beat;
    for (int i = 0; i < 100; ++i) {
      beat = i % 10 == 0 ? Beats(anyReal(-2, 70)) : beat + 0.5_b;
      const SongSeconds second = map.secondsAt(beat);
      RC_ASSERT(cursor.secondsAt(beat) == second);
      RC_ASSERT(cursor.beatAt(second) == map.beatAt(second));
      RC_ASSERT(cursor.tempoAt(beat) == map.tempoAt(beat));
      RC_ASSERT(cursor.tempoAt(second) == map.tempoAt(second));
    }
  }));
}

TEST(AfterAnyEdits, AnExcerptKeepsTheTimingOfItsBeats) {
  EXPECT_TRUE(rc::check([] {
    const TempoMap map = anyMap();
    const Beats from(anyInt(-3, 66));
    const Beats length(anyInt(0, 8));
    const TempoMap excerpt = map.excerpt(from, from + length);
    RC_ASSERT(excerpt.isExcerptOf(map) && !map.isExcerptOf(excerpt));
    const SongSeconds shift = excerpt.secondsAt(from) - map.secondsAt(from);
    for (Beats beat = from; beat <= from + length; beat += 0.25_b) {
      RC_ASSERT(std::abs((excerpt.secondsAt(beat) - map.secondsAt(beat) - shift).value) < 1e-9);
      RC_ASSERT(std::abs(excerpt.tempoAt(beat) / map.tempoAt(beat) - 1) < 1e-7);
    }
  }));
}

}  // namespace
}  // namespace tactus
