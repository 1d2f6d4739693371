#include "tests/lib/timeline/support.hpp"

#include <cmath>

namespace tactus {

std::optional<ErrorCode> refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.code();
  }
  return std::nullopt;
}

const std::vector<Shape>& builtInShapes() {
  static const std::vector<Shape> shapes = {
      Shape::step(),        Shape::linear(), Shape::linearTime(), Shape::linearPeriod(),
      Shape::exponential(), Shape::curved(), Shape::curved(0.1),  Shape::curved(10)};
  return shapes;
}

TempoLaw easedPeriodLaw() {
  const auto integral = [](double from, double to, double u) {
    return u / from + (1 / to - 1 / from) * u * u * u / 3;
  };
  const auto inverse = [integral](double from, double to, double minutes) {
    double u = 0.5;
    for (int bit = 2; bit < 60; ++bit) {
      u += std::ldexp(integral(from, to, u) < minutes ? 1 : -1, -bit);
    }
    return u;
  };
  const auto tempo = [](double from, double to, double u) {
    return 1 / (1 / from + (1 / to - 1 / from) * u * u);
  };
  return {"eased-period", tempo, integral, inverse};
}

TempoMap zigzag(int count, Beats spacing, const Shape& shape) {
  std::vector<TempoMarker> markers;
  for (int i = 1; i <= count; ++i) {
    markers.push_back({spacing * i, i % 2 == 0 ? 100.0 : 140.0, shape});
  }
  return TempoMap(100, std::move(markers));
}

void drain(TickCursor& cursor, const Timeline& timeline, ServerTime until,
           std::vector<Tick>& ticks) {
  while (const auto tick = cursor.next(timeline, until)) ticks.push_back(*tick);
}

int anyInt(int low, int high) {
  return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(low, high + 1));
}

double anyReal(double low, double high) {
  constexpr int kSteps = 1000003;
  return low + (high - low) * anyInt(0, kSteps) / kSteps;
}

double anyTempo() {
  switch (anyInt(0, 9)) {
    case 0:
      return kMinBpm;
    case 1:
      return kMaxBpm;
    case 2:
      return kDefaultBpm;
    default:
      return anyReal(30, 300);
  }
}

Shape anyShape() {
  const std::vector<Shape>& shapes = builtInShapes();
  const auto index = static_cast<std::size_t>(anyInt(0, static_cast<int>(shapes.size())));
  return index < shapes.size() ? shapes[index] : Shape::curved(anyReal(0.1, 9.99));
}

namespace {

/// Often whole, so that edits collide and changes land on one another.
Beats anyBeat(int last) { return Beats(anyInt(0, 2) > 0 ? anyInt(0, last) : anyReal(0, last)); }

template <typename Item>
Beats anyBeatOf(const std::vector<Item>& items) {
  return items.empty() ? Beats() : items[anyInt(0, static_cast<int>(items.size()) - 1)].beat;
}

TempoMap tryAnyEdit(const TempoMap& map) {
  const Beats beat = anyBeat(64);
  switch (anyInt(0, 9)) {
    case 0:
      return map.change(anyBeatOf(map.markers()), {beat, anyTempo(), anyShape()});
    case 1:
      return map.change(Beats(), {Beats(), anyTempo()});
    case 2:
      return map.jump(anyBeatOf(map.markers()), anyTempo());
    case 3:
      return map.remove(anyBeatOf(map.markers()));
    case 4:
      return map.pin(beat, map.secondsAt(beat) * anyReal(0.9, 1.1));
    case 5:
      return map.unpin(anyBeatOf(map.pins()));
    default:
      return map.add({beat, anyTempo(), anyShape()});
  }
}

}  // namespace

TempoMap anyEdit(const TempoMap& map) {
  try {
    return tryAnyEdit(map);
  } catch (const Error&) {
    return map;
  }
}

TempoMap anyMap() {
  TempoMap map;
  for (int edits = anyInt(0, 30); edits > 0; --edits) map = anyEdit(map);
  return map;
}

bool anyChange(Transport& transport, ServerTime now) {
  const Beats quantum(anyInt(0, 4));
  const Beats beat = anyBeat(16);
  switch (anyInt(0, 12)) {
    case 0:
      transport.locate(now, beat);
      return true;
    case 1:
      transport.stop(now, quantum);
      break;
    case 2:
      transport.loop(now, {beat, beat + anyBeat(4) + 0.5_b});
      break;
    case 3:
      transport.unloop(now);
      break;
    case 4:
    case 5:
      transport.setTempo(now, anyTempo(), quantum);
      break;
    case 6:
      transport.ramp(now, anyTempo(), beat + 1_b, anyShape());
      break;
    case 7:
      transport.follow(now);
      break;
    case 8:
      transport.setMap(now, anyEdit(transport.map()));
      break;
    case 9:
      transport.play(now);
      transport.nudge(now, Beats(anyReal(-1, 1)));
      break;
    case 10:
      transport.steer(now, anyTempo(), Beats(anyReal(-0.1, 0.1)));
      break;
    default:
      transport.play(now);
  }
  return false;
}

}  // namespace tactus
