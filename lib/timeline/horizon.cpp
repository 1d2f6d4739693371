// C++11, and right under -ffast-math: Bela compiles this.

#include <algorithm>
#include <cmath>

#include <tactus/horizon.hpp>
#include <tactus/limits.hpp>

namespace tactus {
namespace {

/// How far a piece's first beat may be off, once it has been through a float32.
constexpr double kStartSlack = 1e-6;
/// How far its last may be, in seconds.
constexpr double kEndSlack = 10e-6;

double beatAt(const HorizonPiece& piece, ServerTime time) {
  const double t = toSeconds(time - piece.start);
  if (t < 0) return piece.beat.value + piece.c1 * t;
  return piece.beat.value + t * (piece.c1 + t * (piece.c2 + t * piece.c3));
}

/// In beats a second.
double slopeAt(const HorizonPiece& piece, ServerTime time) {
  const double t = std::max(0.0, toSeconds(time - piece.start));
  return piece.c1 + t * (2 * piece.c2 + t * 3 * piece.c3);
}

std::size_t indexAt(const Horizon& horizon, ServerTime time) {
  std::size_t index = 0;
  while (index + 1 < horizon.size && horizon.pieces[index + 1].start <= time) ++index;
  return index;
}

/// When, from `early` to `late`, a piece reaches `beat`. Pieces only rise.
ServerTime bisect(const HorizonPiece& piece, double beat, ServerTime early, ServerTime late) {
  while (early < late) {
    const ServerTime middle = early + (late - early) / 2;
    if (beatAt(piece, middle) < beat) {
      early = middle + Nanoseconds(1);
    } else {
      late = middle;
    }
  }
  return early;
}

/// The straight line on which a horizon that is playing goes on after its end.
class Tail {
 public:
  explicit Tail(const Horizon& horizon)
      : horizon_(horizon),
        beat_(beatAt(horizon.pieces[horizon.size - 1], horizon.end)),
        slope_(slopeAt(horizon.pieces[horizon.size - 1], horizon.end)),
        lap_(horizon.looping ? (horizon.loopEnd - horizon.loopStart).value : 0) {}

  double wrapsBy(ServerTime time) const {
    if (lap_ <= 0 || time < horizon_.end) return 0;
    return std::max(0.0, std::floor((unwrapped(time) - horizon_.loopEnd.value) / lap_) + 1);
  }

  HorizonPosition at(ServerTime time) const {
    return {Beats(unwrapped(time) - wrapsBy(time) * lap_), slope_ * kSecondsPerMinute, true};
  }

  bool nextTimeAt(double beat, ServerTime from, ServerTime& time) const {
    from = std::max(from, horizon_.end);
    const double here = unwrapped(from) - (from == horizon_.end ? kStartSlack : 0);
    if (lap_ > 0 && beat >= horizon_.loopEnd.value - kStartSlack) return false;
    if (beat < here) {
      if (lap_ <= 0 || beat < horizon_.loopStart.value - kStartSlack) return false;
      beat += std::ceil((here - beat) / lap_) * lap_;
    }
    time = std::max(from, horizon_.end + fromSeconds((beat - beat_) / slope_));
    return true;
  }

 private:
  double unwrapped(ServerTime time) const {
    return beat_ + slope_ * toSeconds(time - horizon_.end);
  }

  const Horizon& horizon_;
  double beat_;
  double slope_;
  /// 0 if there is no loop.
  double lap_;
};

bool playsOn(const Horizon& horizon) {
  return horizon.size > 0 && horizon.pieces[horizon.size - 1].playing();
}

/// The first beat that piece `index` leaves to whatever follows it, at `end`.
double upperBeat(const Horizon& horizon, std::size_t index, ServerTime end) {
  const HorizonPiece& piece = horizon.pieces[index];
  const bool isLast = index + 1 == horizon.size;
  if (isLast) return beatAt(piece, end) - kStartSlack;
  const HorizonPiece& next = horizon.pieces[index + 1];
  if (!next.jump) return next.beat.value - kStartSlack;
  return beatAt(piece, end) - kEndSlack * slopeAt(piece, end);
}

}  // namespace

bool Horizon::append(const HorizonPiece& piece) noexcept {
  if (size == kMaxPieces || (size > 0 && piece.start < pieces[size - 1].start)) return false;
  pieces[size++] = piece;
  return true;
}

HorizonPosition Horizon::positionAt(ServerTime time) const noexcept {
  if (size == 0) return {Beats(), kDefaultBpm, false};
  if (time >= end && playsOn(*this)) return Tail(*this).at(time);
  const HorizonPiece& piece = pieces[indexAt(*this, time)];
  if (!piece.playing()) return {piece.beat, piece.stoppedBpm, false};
  return {Beats(beatAt(piece, time)), slopeAt(piece, time) * kSecondsPerMinute, true};
}

bool Horizon::nextTimeAt(Beats beat, ServerTime from, ServerTime& time) const noexcept {
  for (std::size_t i = indexAt(*this, from); i < size; ++i) {
    const HorizonPiece& piece = pieces[i];
    const ServerTime early = i == 0 ? from : std::max(from, piece.start);
    const ServerTime late = i + 1 < size ? pieces[i + 1].start : end;
    if (!piece.playing() || early >= late) continue;
    // A beat belongs to the first nanosecond that has reached it.
    const double passed = early == piece.start ? piece.beat.value - kStartSlack
                                               : beatAt(piece, early - Nanoseconds(1));
    if (beat.value <= passed || beat.value > upperBeat(*this, i, late)) continue;
    time = bisect(piece, beat.value, early, late);
    return true;
  }
  return playsOn(*this) && Tail(*this).nextTimeAt(beat.value, from, time);
}

bool Horizon::jumpsBetween(ServerTime from, ServerTime to) const noexcept {
  for (std::size_t i = 0; i < size; ++i) {
    if (pieces[i].jump && pieces[i].start > from && pieces[i].start <= to) return true;
  }
  return playsOn(*this) && Tail(*this).wrapsBy(to) > Tail(*this).wrapsBy(from);
}

}  // namespace tactus
