#include "lib/song/stiffness/curve.hpp"

#include <algorithm>
#include <cmath>

namespace tactus::stiffness {
namespace {

double stiffnessAt(const Stiffness& settings, ClipSeconds at) {
  const auto region = std::ranges::upper_bound(settings.regions, at, {}, &StiffnessRegion::end);
  if (region != settings.regions.end() && region->start <= at) return region->stiffness;

  const std::vector<StiffnessPoint>& points = settings.points;
  if (points.empty()) return 1;
  const auto to = std::ranges::upper_bound(points, at, {}, &StiffnessPoint::seconds);
  if (to == points.begin()) return to->stiffness;
  const auto from = std::prev(to);
  if (to == points.end()) return from->stiffness;
  return std::lerp(from->stiffness, to->stiffness,
                   (at - from->seconds) / (to->seconds - from->seconds));
}

/// Replaces each value by the mean over `width` seconds around it.
void average(std::vector<double>& values, const std::vector<double>& edges, double width) {
  std::vector<double> integral{0};
  for (std::size_t i = 0; i < values.size(); ++i) {
    integral.push_back(integral.back() + values[i] * (edges[i + 1] - edges[i]));
  }
  const auto integralTo = [&](double at) {
    const std::size_t to = std::upper_bound(edges.begin() + 1, edges.end() - 1, at) - edges.begin();
    return std::lerp(integral[to - 1], integral[to],
                     (at - edges[to - 1]) / (edges[to] - edges[to - 1]));
  };
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (width <= edges[i + 1] - edges[i]) continue;
    const double middle = (edges[i] + edges[i + 1]) / 2;
    const double from = std::max(middle - width / 2, edges.front());
    const double to = std::min(middle + width / 2, edges.back());
    values[i] = (integralTo(to) - integralTo(from)) / (to - from);
  }
}

}  // namespace

std::vector<double> cornersOf(const Stiffness& settings) {
  std::vector<double> corners;
  corners.reserve(settings.points.size() + 2 * settings.regions.size());
  for (const StiffnessPoint& point : settings.points) corners.push_back(point.seconds.value);
  for (const StiffnessRegion& region : settings.regions) {
    corners.insert(corners.end(), {region.start.value, region.end.value});
  }
  std::ranges::sort(corners);
  return corners;
}

std::vector<double> sampleCurve(const Stiffness& settings, const std::vector<double>& edges) {
  std::vector<double> curve(edges.size() - 1);
  for (std::size_t i = 0; i < curve.size(); ++i) {
    curve[i] = stiffnessAt(settings, ClipSeconds((edges[i] + edges[i + 1]) / 2));
  }
  if (settings.smoothing.value == 0) return curve;

  // Ratios are what is heard, so the logarithm is smoothed. Two boxes make a triangular window.
  for (double& value : curve) value = std::log(value);
  average(curve, edges, settings.smoothing.value / 2);
  average(curve, edges, settings.smoothing.value / 2);
  for (double& value : curve) value = std::exp(value);
  return curve;
}

}  // namespace tactus::stiffness
