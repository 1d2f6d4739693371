#include "lib/timeline/playhead.hpp"

#include <algorithm>
#include <cmath>

namespace tactus {
namespace {

/// Where times stop, so that adding the longest duration to one cannot overflow.
constexpr ServerTime kEndOfTime{Nanoseconds::max() / 2};

}  // namespace

std::optional<Beats> Grid::firstFrom(Beats beat) const noexcept {
  if (period == Beats()) return origin >= beat ? std::optional(origin) : std::nullopt;
  const double multiple = std::ceil(beat / period) * period.value;
  // 49 times 1/49 should be 1, and the beat before 1 should not be -0.
  const double whole = std::round(multiple) + 0.0;
  return Beats(std::abs(multiple - whole) < kSameBeat.value / 4 ? whole : multiple);
}

Position Playhead::at(ServerTime time) const noexcept {
  if (!span_.playing) return {span_.beat, span_.travel, tempoAt(span_.beat, span_.travel), false};
  const Beats distance = distanceAt(time);
  const Beats beat = beatAfter(distance, wrapsBy(distance, time));
  const Beats travel = span_.travel + distance;
  return {beat, travel, tempoAt(beat, travel), true};
}

Beats Playhead::beatAfter(Beats distance) const noexcept {
  return beatAfter(distance, wrapsBy(distance));
}

Beats Playhead::beatAfter(Beats distance, double wraps) const noexcept {
  if (!loop_) return span_.beat + distance;
  const Beats last(std::nextafter(loop_->end.value, loop_->start.value));
  if (wraps == 0) return std::min(span_.beat + distance, last);
  return std::clamp(loop_->start + (distance - wrap(wraps - 1)), loop_->start, last);
}

double Playhead::tempoAt(Beats beat, Beats travel) const noexcept {
  return span_.rate * span_.tempo.tempoAt(span_.live ? travel : beat);
}

Beats Playhead::distanceAfter(double seconds) const noexcept {
  if (seconds == 0) return {};
  const double target = secondsAt(origin()) + seconds;
  if (loop_ && !span_.live) {
    const double end = secondsAt(loop_->end);
    if (target >= end) {
      const double lap = end - secondsAt(loop_->start);
      const double laps = std::floor((target - end) / lap);
      const Beats beat = span_.tempo.beatAt(SongSeconds(target - (laps + 1) * lap));
      return wrap(laps) + (beat - loop_->start);
    }
  }
  const Beats distance = span_.tempo.beatAt(SongSeconds(target)) - origin();
  return seconds > 0 ? std::max(distance, Beats()) : distance;
}

double Playhead::secondsTo(Beats distance) const noexcept {
  const double start = secondsAt(origin());
  const double wraps = span_.live ? 0 : wrapsBy(distance);
  if (wraps == 0) return secondsAt(origin() + distance) - start;
  const double lap = secondsAt(loop_->end) - secondsAt(loop_->start);
  return secondsAt(beatAfter(distance, wraps)) - start + wraps * lap;
}

Beats Playhead::distanceAt(ServerTime time) const noexcept {
  return distanceAfter(toSeconds(time - span_.start) * span_.rate);
}

ServerTime Playhead::timeAt(Beats distance) const noexcept {
  return std::min(span_.start + fromSeconds(secondsTo(distance) / span_.rate), kEndOfTime);
}

std::optional<Crossing> Playhead::nextOn(const Grid& grid, Beats distance) const noexcept {
  const auto firstPlayed = [&](Beats from) {
    const auto beat = grid.firstFrom(from);
    return loop_ && beat && *beat >= loop_->end - kSameBeat ? std::nullopt : beat;
  };
  const double wraps = wrapsBy(distance);
  const Beats here = beatAfter(distance, wraps);
  if (const auto beat = firstPlayed(here)) {
    const Beats lapStart = wraps == 0 ? span_.beat : loop_->start;
    return Crossing{*beat, (wraps == 0 ? Beats() : wrap(wraps - 1)) + (*beat - lapStart)};
  }
  if (!loop_) return std::nullopt;
  const auto beat = firstPlayed(loop_->start - kSameBeat);
  if (!beat) return std::nullopt;
  return Crossing{*beat, wrap(wraps) + (*beat - loop_->start)};
}

std::optional<ServerTime> Playhead::nextWrap(ServerTime time) const noexcept {
  if (!loop_ || !span_.playing) return std::nullopt;
  return timeAt(wrap(wrapsBy(distanceAt(time), time)));
}

std::optional<ServerTime> Playhead::nextCorner(ServerTime time) const noexcept {
  if (!span_.playing) return std::nullopt;
  const Position position = at(time);
  const Beats here = span_.live ? position.travel : position.beat;
  for (auto corner = span_.tempo.nextCorner(here); corner;
       corner = span_.tempo.nextCorner(*corner)) {
    const ServerTime when = timeAt(position.travel - span_.travel + (*corner - here));
    if (when > time) return when;
  }
  return std::nullopt;
}

Beats Playhead::wrap(double index) const noexcept {
  return loop_->end - span_.beat + loop_->length() * index;
}

double Playhead::wrapsBy(Beats distance) const noexcept {
  if (!loop_ || distance < wrap(0)) return 0;
  return std::floor((distance - wrap(0)) / loop_->length()) + 1;
}

double Playhead::wrapsBy(Beats distance, ServerTime time) const noexcept {
  const double most = wrapsBy(distance + kSameBeat);
  if (most == wrapsBy(distance - kSameBeat)) return most;
  return time >= timeAt(wrap(most - 1)) ? most : most - 1;
}

}  // namespace tactus
