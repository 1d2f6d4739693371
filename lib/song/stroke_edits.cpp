#include "lib/song/stroke_edits.hpp"

#include <algorithm>
#include <cmath>

#include <tactus/error.hpp>

#include "lib/song/range.hpp"

namespace tactus {
namespace {

constexpr std::size_t kMaxPoints = 4096;
constexpr int kMaxVoices = 256;
constexpr double kShortestLoop = 0.25;
constexpr double kLongestLoop = 1e6;
constexpr double kMaxSemitones = 24;
/// At the default tempo and loop, about half a sample.
constexpr double kLeastWidth = 1e-6;
/// A move that overshoots an edge by no more than rounding ends on it.
constexpr double kRounding = 1e-9;

std::string nameOf(const StrokePoint& point) {
  return "(" + decimal(point.x) + ", " + decimal(point.y) + ")";
}

bool onCanvas(double coordinate) { return coordinate >= 0 && coordinate <= 1; }

double moved(double coordinate, double by) {
  const double inside = std::clamp(coordinate + by, 0.0, 1.0);
  return std::abs(coordinate + by - inside) <= kRounding ? inside : coordinate + by;
}

}  // namespace

Stroke drawStroke(std::string id, std::string clip, std::vector<StrokePoint> points) {
  if (!points.empty() && points.back().x < points.front().x) std::ranges::reverse(points);
  Stroke stroke{std::move(id), std::move(clip), std::move(points)};
  checkStroke(stroke);
  return stroke;
}

Stroke moveStroke(Stroke stroke, double dx, double dy) {
  for (StrokePoint& point : stroke.points) point = {moved(point.x, dx), moved(point.y, dy)};
  checkStroke(stroke);
  return stroke;
}

void checkStroke(const Stroke& stroke) {
  const std::vector<StrokePoint>& points = stroke.points;
  checkRange(points.size(), 2, kMaxPoints, "the number of points in the stroke");
  for (const StrokePoint& point : points) {
    if (onCanvas(point.x) && onCanvas(point.y)) continue;
    throw Error(ErrorCode::kRange,
                "the point " + nameOf(point) + " is off the canvas; keep x and y from 0 to 1");
  }
  const auto turn = std::ranges::is_sorted_until(points, {}, &StrokePoint::x);
  if (turn != points.end()) {
    throw Error(ErrorCode::kInvalid, "the stroke turns back at " + nameOf(*std::prev(turn)) +
                                         ", so it has two pitches at once; draw two strokes");
  }
  if (points.back().x - points.front().x < kLeastWidth) {
    throw Error(ErrorCode::kRange, "the stroke has no width, so no time to play in; end it " +
                                       decimal(kLeastWidth) + " or more from where it starts in x");
  }
}

void checkCanvas(const Canvas& canvas) {
  checkRange(canvas.loop.value, kShortestLoop, kLongestLoop, "the loop's length in beats");
  checkRange(canvas.q, 0, 1, "q");
  checkRange(canvas.semitones, 0, kMaxSemitones, "the range in semitones");
  checkRange(canvas.voices, 1, kMaxVoices, "the number of voices");
}

}  // namespace tactus
