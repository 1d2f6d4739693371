#include "lib/song/stiffness/shape.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include <tactus/limits.hpp>

#include "lib/song/stiffness/chain.hpp"
#include "lib/song/stiffness/curve.hpp"
#include "lib/song/stiffness/knots.hpp"
#include "lib/song/stiffness/solver.hpp"

namespace tactus {
namespace {

using stiffness::Knot;
using Knots = std::vector<Knot>;
using Markers = std::vector<WarpMarker>;

constexpr double kSpringSeconds = 0.005;
/// A long clip gets longer springs, so as to have about this many besides those at its corners.
constexpr double kMostEvenSprings = 100000;
constexpr double kShortestSpringSeconds = 0.001;
/// No part of the audio is squeezed to less, so the map stays invertible.
constexpr double kStretchFloor = 0.05;
/// Markers are left out where the map comes within this of them anyway.
constexpr double kToleranceSeconds = 5e-5;

WarpMarker markerOf(const Knot& knot) { return {knot.beat, knot.seconds}; }

/// The limits to solve within. Throws if some two knots cannot keep to the user's.
stiffness::Limits limitsOf(const Knots& knots, const Stiffness& settings) {
  stiffness::Limits limits{settings.leastStretch, settings.greatestStretch};
  double floor = kStretchFloor;
  for (std::size_t i = 1; i < knots.size(); ++i) {
    const double stretch = stretchBetween(markerOf(knots[i - 1]), markerOf(knots[i]), settings.bpm);
    if (!allows(limits, stretch))
      refuseStretch(limits, stretch, knots[i - 1].name(), knots[i].name());
    floor = std::min(floor, stretch / 2);  // The floor is ours, so it gives way to the knots.
  }
  limits.least = std::max(limits.least, floor);
  return limits;
}

/// A clip cut into springs at its knots, at its curve's corners, and evenly between them.
struct Springs {
  std::vector<double> edges;  ///< In clip seconds.
  std::vector<std::size_t> edgeOfKnot;

  Springs(const Knots& knots, const std::vector<double>& corners)
      : edges{knots.front().seconds.value}, edgeOfKnot{0} {
    const double longest = std::max(
        kSpringSeconds, (knots.back().seconds - knots.front().seconds).value / kMostEvenSprings);
    auto corner = corners.begin();
    for (std::size_t next = 1; next < knots.size(); ++next) {
      const double end = knots[next].seconds.value;
      for (; corner != corners.end() && *corner + kShortestSpringSeconds < end; ++corner) {
        if (*corner - kShortestSpringSeconds > edges.back()) extendTo(*corner, longest);
      }
      extendTo(end, longest);
      edgeOfKnot.push_back(edges.size() - 1);
    }
  }

 private:
  void extendTo(double end, double longest) {
    const double start = edges.back();
    const int count = static_cast<int>(std::ceil((end - start) / longest));
    for (int i = 1; i < count; ++i) edges.push_back(std::lerp(start, end, 1.0 * i / count));
    edges.push_back(end);
  }
};

stiffness::Problem problemOf(const Knots& knots, const Springs& springs,
                             const Stiffness& settings) {
  stiffness::Problem problem;
  problem.mu = settings.mu;
  problem.stiffness = stiffness::sampleCurve(settings, springs.edges);
  for (std::size_t next = 1; next < knots.size(); ++next) {
    const std::size_t begin = springs.edgeOfKnot[next - 1];
    const std::size_t end = springs.edgeOfKnot[next];
    double compliance = 0;
    for (std::size_t i = begin; i < end; ++i) {
      problem.rest.push_back(springs.edges[i + 1] - springs.edges[i]);
      compliance += problem.rest[i] / problem.stiffness[i];
    }
    // A short spring of one material is stiffer than a long one. And the curve is scaled to a
    // harmonic mean of 1 between each two knots: a part that is stiff throughout must stretch all
    // the same, and its huge force would otherwise tear at its neighbours.
    const double mean = (springs.edges[end] - springs.edges[begin]) / compliance;
    for (std::size_t i = begin; i < end; ++i) {
      problem.stiffness[i] *= kSpringSeconds / (problem.rest[i] * mean);
    }
    problem.length =
        (knots[next].beat - knots.front().beat).value * kSecondsPerMinute / settings.bpm;
    problem.pins.push_back({end, problem.length});
  }
  problem.pins.pop_back();
  return problem;
}

/// Appends as few of `path` as keep the map within the tolerance of them all, and always the last.
/// Any slope between `low` and `high` from the last marker passes near every point skipped so far.
void appendSparsely(Markers& markers, const Markers& path, Beats tolerance) {
  constexpr double kAny = std::numeric_limits<double>::infinity();
  double low = -kAny;
  double high = kAny;
  const auto slopeTo = [&](const WarpMarker& point, Beats offset) {
    return (point.beat + offset - markers.back().beat).value /
           (point.seconds - markers.back().seconds).value;
  };
  for (std::size_t i = 0; i + 1 < path.size(); ++i) {
    low = std::max(low, slopeTo(path[i], -tolerance));
    high = std::min(high, slopeTo(path[i], tolerance));
    const double onward = slopeTo(path[i + 1], Beats(0));
    if (onward >= low && onward <= high) continue;
    markers.push_back(path[i]);
    low = -kAny;
    high = kAny;
  }
  markers.push_back(path.back());
}

Markers solveBetween(const Knots& knots, const stiffness::Limits& limits,
                     const Stiffness& settings) {
  const Springs springs(knots, stiffness::cornersOf(settings));
  stiffness::Problem problem = problemOf(knots, springs, settings);
  problem.limits = limits;
  const std::vector<double> stretch = solve(problem).stretch;

  const Beats perSecond(settings.bpm / kSecondsPerMinute);
  Markers markers{markerOf(knots.front())};
  for (std::size_t next = 1; next < knots.size(); ++next) {
    Markers path;
    Beats beat = knots[next - 1].beat;
    for (std::size_t i = springs.edgeOfKnot[next - 1]; i + 1 < springs.edgeOfKnot[next]; ++i) {
      beat += perSecond * (stretch[i] * problem.rest[i]);
      path.push_back({beat, ClipSeconds(springs.edges[i + 1])});
    }
    path.push_back(markerOf(knots[next]));
    appendSparsely(markers, path, perSecond * kToleranceSeconds);
  }
  return markers;
}

}  // namespace

double stretchBetween(WarpMarker from, WarpMarker to, double bpm) {
  return (to.beat - from.beat).value * kSecondsPerMinute / bpm / (to.seconds - from.seconds).value;
}

WarpMap shapedWarp(const WarpMap& warp, ClipSeconds duration, const Stiffness& settings) {
  checkStiffness(settings);
  const Knots knots = stiffness::knotsOf(warp, duration, settings);
  if (knots.size() < 2) return warp;
  const stiffness::Limits limits = limitsOf(knots, settings);

  Markers markers;
  if (settings.points.empty() && settings.regions.empty()) {
    std::ranges::transform(knots, std::back_inserter(markers), markerOf);
  } else {
    markers = solveBetween(knots, limits, settings);
  }
  // A map's first tempo extends backwards, so the user's is kept by a marker ahead of the rest.
  const Beats before = markers.front().beat - Beats(1);
  markers.insert(markers.begin(), {before, warp.secondsAt(before)});
  const Beats after = markers.back().beat + Beats(1);
  if (!warp.hasEndTempo()) markers.push_back({after, warp.secondsAt(after)});
  return WarpMap(std::move(markers), warp.hasEndTempo() ? warp.endTempo() : 0);
}

void reshape(Clip& clip) {
  if (!clip.stiffness) {
    clip.solved.reset();
    return;
  }
  clip.solved =
      shapedWarp(clip.warp, clip.file ? clip.file->duration : ClipSeconds(0), *clip.stiffness);
}

}  // namespace tactus
