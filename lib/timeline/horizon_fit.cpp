// Each piece is the cubic that has the timeline's beat and tempo at both its ends. It is made as
// long as the tolerance allows: less than a ramp if that is steep, or across many corners if they
// are slight, as when someone rides a fader.

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include <tactus/horizon_fit.hpp>

#include "lib/timeline/playhead.hpp"

namespace tactus {
namespace {

/// In seconds, at the points checked. The rest of the 10 microseconds is for what lies between
/// them, and for rounding a piece's start.
constexpr double kTolerance = 4e-6;
/// A straight line this short cannot be wrong by more than its own length.
constexpr Nanoseconds kShortestPiece = std::chrono::microseconds(2);
constexpr Nanoseconds kInstant{1};
constexpr int kChecksPerPiece = 12;
constexpr int kChecksPerStretch = 3;
constexpr std::size_t kMaxCorners = 64;

/// Fits the one piece that starts at a given time.
class PieceFitter {
 public:
  PieceFitter(const Timeline& timeline, ServerTime start, ServerTime limit)
      : timeline_(timeline), start_(start), limit_(limit), origin_(timeline.positionAt(start)) {
    if (const auto next = timeline.nextDiscontinuity(start)) limit_ = std::min(limit, next->time);
  }

  /// The piece, and when it ends.
  std::pair<HorizonPiece, ServerTime> fit() {
    const ServerTime end = origin_.playing ? longestFit() : endOfRest();
    HorizonPiece piece = origin_.playing ? cubicTo(end) : HorizonPiece();
    piece.start = start_;
    piece.beat = origin_.beat;
    piece.stoppedBpm = origin_.playing ? 0 : origin_.bpm;
    const Span& span = timeline_.spanAt(start_);
    piece.jump = (span.jump && span.start == start_) ||
                 origin_.beat < timeline_.beatAt(start_ - kInstant) - kSameBeat;
    return {piece, end};
  }

 private:
  ServerTime cornerAfter(ServerTime time) const {
    const std::vector<Span>& spans = timeline_.spans();
    const std::size_t index = timeline_.indexAt(time);
    const ServerTime spanEnd = index + 1 < spans.size() ? spans[index + 1].start : limit_;
    return std::min({limit_, spanEnd, Playhead(spans[index]).nextCorner(time).value_or(limit_)});
  }

  ServerTime endOfRest() const {
    ServerTime end = cornerAfter(start_);
    while (end < limit_ && timeline_.positionAt(end).bpm == origin_.bpm) end = cornerAfter(end);
    return end;
  }

  ServerTime longestFit() {
    ServerTime end = corners_[0] = cornerAfter(start_);
    if (!fitsUpTo(end)) {
      do {
        end = start_ + (end - start_) * 3 / 4;
      } while (!fitsUpTo(end));
      return end;
    }
    while (end < limit_ && cornerCount_ < kMaxCorners) {
      const std::size_t wanted = 2 * cornerCount_;
      for (; cornerCount_ < wanted && corners_[cornerCount_ - 1] < limit_; ++cornerCount_) {
        corners_[cornerCount_] = cornerAfter(corners_[cornerCount_ - 1]);
      }
      if (!fitsUpTo(corners_[cornerCount_ - 1])) break;
      end = corners_[cornerCount_ - 1];
    }
    return end;
  }

  /// In beats a second.
  double slopeAt(ServerTime time) const {
    return timeline_.positionAt(time).bpm / kSecondsPerMinute;
  }

  /// Slopes are read just inside, because corners are rounded to the nanosecond.
  HorizonPiece cubicTo(ServerTime end) const {
    HorizonPiece piece;
    piece.c1 = slopeAt(std::min(start_ + kInstant, end - kInstant));
    if (end - start_ <= kShortestPiece) return piece;
    const double length = toSeconds(end - start_);
    const double last = slopeAt(end - kInstant);
    const double mean = (timeline_.positionAt(end).travel - origin_.travel).value / length;
    const bool isSteady =
        last == piece.c1 && std::abs(mean - last) * length < kSameBeat.value / 100;
    if (isSteady) return piece;
    piece.c2 = (3 * mean - 2 * piece.c1 - last) / length;
    piece.c3 = (piece.c1 + last - 2 * mean) / (length * length);
    return piece;
  }

  bool fitsUpTo(ServerTime end) const {
    if (end - start_ <= kShortestPiece) return true;
    const HorizonPiece piece = cubicTo(end);
    if (!rises(piece, toSeconds(end - start_))) return false;
    if (!fitsBetween(piece, start_, end, kChecksPerPiece)) return false;
    for (std::size_t i = 0; cornerCount_ > 1 && i < cornerCount_; ++i) {
      const ServerTime from = i == 0 ? start_ : corners_[i - 1];
      if (!fitsBetween(piece, from, corners_[i], kChecksPerStretch)) return false;
    }
    return true;
  }

  /// The slope is positive at both ends, so only its turning point can fail.
  static bool rises(const HorizonPiece& piece, double length) {
    if (piece.c3 <= 0) return true;
    const double turn = -piece.c2 / (3 * piece.c3);
    return turn <= 0 || turn >= length || piece.c1 + piece.c2 * turn > 0;
  }

  bool fitsBetween(const HorizonPiece& piece, ServerTime from, ServerTime to, int checks) const {
    constexpr double kRounding = std::numeric_limits<float>::epsilon() / 2;
    for (int i = 0; i <= checks; ++i) {
      const ServerTime time = from + (to - kInstant - from) / checks * i;
      const Position truth = timeline_.positionAt(time);
      const double t = toSeconds(time - start_);
      const double beats = t * (piece.c1 + t * (piece.c2 + t * piece.c3));
      const double terms = t * (piece.c1 + t * (std::abs(piece.c2) + t * std::abs(piece.c3)));
      const double error = std::abs(beats - (truth.travel - origin_.travel).value);
      if (error + terms * kRounding > kTolerance * truth.bpm / kSecondsPerMinute) return false;
    }
    return true;
  }

  const Timeline& timeline_;
  ServerTime start_;
  /// The next discontinuity, or the horizon's end.
  ServerTime limit_;
  Position origin_;
  /// The ends of the smooth stretches that the piece is being tried over.
  std::array<ServerTime, kMaxCorners> corners_{};
  std::size_t cornerCount_ = 1;
};

}  // namespace

Horizon fitHorizon(const Timeline& timeline, ServerTime from, Nanoseconds length) noexcept {
  const ServerTime limit = from + std::max(length, kInstant);
  Horizon horizon;
  horizon.end = from;
  while (horizon.end < limit && horizon.size < Horizon::kMaxPieces) {
    const auto [piece, end] = PieceFitter(timeline, horizon.end, limit).fit();
    horizon.append(piece);
    horizon.end = end;
  }
  if (const Loop* loop = Playhead(timeline.spanAt(horizon.end - kInstant)).loop()) {
    horizon.looping = true;
    horizon.loopStart = loop->start;
    horizon.loopEnd = loop->end;
  }
  return horizon;
}

}  // namespace tactus
