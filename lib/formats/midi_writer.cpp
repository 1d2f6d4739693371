#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "lib/formats/export.hpp"
#include "lib/formats/meter_changes.hpp"
#include "lib/formats/midi.hpp"
#include "lib/formats/words.hpp"

namespace tactus::formats {
namespace {

using Ticks = std::int64_t;

constexpr Ticks kTicksPerQuarter = 960;
constexpr Ticks kTicksPerSixteenth = kTicksPerQuarter / 4;
constexpr double kMicrosecondsPerSecond = 1e6;
constexpr double kLongestQuarter = 0xFFFFFF;
/// In microseconds: how far off a beat may get before the tempo is corrected.
constexpr double kSlack = 50;
/// A tempo that differs by less is the same one, rounded the other way.
constexpr double kAlmostAMicrosecond = 0.99;
constexpr char kClocksPerClick = 24;
constexpr char kThirtySecondsPerQuarter = 8;

struct Event {
  Ticks tick;
  std::uint8_t type;
  std::string data;
};

std::string bigEndian(std::uint32_t number, int bytes) {
  std::string out;
  while (bytes-- > 0) out.push_back(static_cast<char>(number >> (8 * bytes)));
  return out;
}

std::string variable(std::uint32_t number) {
  std::string out(1, static_cast<char>(number % midi::kHighBit));
  while (number >>= midi::kVariableBits) {
    out.insert(out.begin(), static_cast<char>(number | midi::kHighBit));
  }
  return out;
}

Beats beatAt(Ticks tick) { return Beats(static_cast<double>(tick) / kTicksPerQuarter); }
Ticks tickAt(Beats beat) { return std::llround(beat.value * kTicksPerQuarter); }

/// The next 16th, or a marker or pin that comes sooner. A corner between two ticks gives both, so
/// that the steps on either side keep their own tempos.
Ticks nextEdge(const TempoMap& map, Ticks tick) {
  constexpr double kOnTick = 1e-6;
  const Ticks sixteenth = (tick / kTicksPerSixteenth + 1) * kTicksPerSixteenth;
  const auto corner = map.nextCorner(beatAt(tick) + Beats(kOnTick / kTicksPerQuarter));
  if (!corner) return sixteenth;
  const auto before = static_cast<Ticks>(corner->value * kTicksPerQuarter + kOnTick);
  return std::clamp(before, tick + 1, sixteenth);
}

/// MIDI rounds a quarter note to a microsecond, and that adds up. So the file's own clock is
/// followed, and once it has drifted the rounding goes the other way.
std::vector<Event> tempoEvents(const TempoMap& map, Ticks end) {
  const auto microsecondsAt = [&](Ticks tick) {
    return map.secondsAt(beatAt(tick)).value * kMicrosecondsPerSecond;
  };
  std::vector<Event> events;
  double late = 0;
  double held = 0;
  const auto hold = [&](Ticks tick, double quarter) {
    if (quarter > kLongestQuarter) {
      throw Error(ErrorCode::kRange, "near beat " + rounded(beatAt(tick).value) +
                                         " the tempo is under 3.58 BPM, the slowest that MIDI "
                                         "has; export CSV instead");
    }
    if (quarter == held) return;
    held = quarter;
    events.push_back(
        {tick, midi::kSetTempo, bigEndian(static_cast<std::uint32_t>(quarter), midi::kTempoBytes)});
  };
  for (Ticks tick = 0, next = 0; tick <= end; tick = next) {
    next = nextEdge(map, tick);
    const double quarters = beatAt(next - tick).value;
    const double exact = (microsecondsAt(next) - microsecondsAt(tick)) / quarters;
    if (std::abs(late) > kSlack) {
      hold(tick, late > 0 ? std::floor(exact) : std::ceil(exact));
    } else if (std::abs(exact - held) > kAlmostAMicrosecond) {
      hold(tick, std::round(exact));
    }
    late += (held - exact) * quarters;
  }
  return events;
}

Event meterEvent(const MeterChange& change) {
  const int power = std::countr_zero(static_cast<unsigned>(change.denominator));
  return {tickAt(change.beat),
          midi::kTimeSignature,
          {static_cast<char>(change.numerator), static_cast<char>(power), kClocksPerClick,
           kThirtySecondsPerQuarter}};
}

std::string chunk(std::string_view type, const std::string& body) {
  return std::string(type) + bigEndian(body.size(), 4) + body;
}

}  // namespace

std::string toMidi(const TempoMap& tempo, const MeterMap& meters, Beats end) {
  checkExportLength(end);
  std::vector<Event> events = tempoEvents(tempo, tickAt(end));
  for (const MeterChange& change : changesOf(meters)) {
    if (change.beat <= end) events.push_back(meterEvent(change));
  }
  std::ranges::stable_sort(events, {}, &Event::tick);
  events.push_back({events.back().tick, midi::kEndOfTrack, ""});

  std::string track;
  Ticks tick = 0;
  for (const Event& event : events) {
    track += variable(event.tick - tick);
    track += {static_cast<char>(midi::kMeta), static_cast<char>(event.type)};
    track += variable(event.data.size()) + event.data;
    tick = event.tick;
  }
  constexpr int kSingleTrackFormat = 0;
  return chunk(midi::kHeaderChunk, bigEndian(kSingleTrackFormat, 2) + bigEndian(1, 2) +
                                       bigEndian(kTicksPerQuarter, 2)) +
         chunk(midi::kTrackChunk, track);
}

}  // namespace tactus::formats
