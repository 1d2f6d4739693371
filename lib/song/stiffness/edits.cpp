#include "lib/song/stiffness/edits.hpp"

#include <algorithm>
#include <limits>

#include <tactus/error.hpp>

namespace tactus::stiffness {
namespace {

/// Stretchers read around their position, so an attack's stiffness starts a little before it.
constexpr double kLeadSeconds = 0.02;
constexpr double kSlopeSeconds = 0.002;

template <typename Part>
void cut(std::vector<Part>& parts, ClipSeconds start, ClipSeconds end) {
  checkPart(start, end);
  std::vector<Part> kept;
  for (const Part& part : parts) {
    if (part.start < start) kept.emplace_back(part).end = std::min(part.end, start);
    if (part.end > end) kept.emplace_back(part).start = std::max(part.start, end);
  }
  parts = std::move(kept);
}

template <typename Part>
void insert(std::vector<Part>& parts, const Part& part) {
  parts.insert(std::ranges::lower_bound(parts, part.start, {}, &Part::start), part);
}

}  // namespace

void setPoint(Stiffness& settings, StiffnessPoint point) {
  auto& points = settings.points;
  std::erase_if(points, [&](const StiffnessPoint& old) { return old.seconds == point.seconds; });
  points.insert(std::ranges::lower_bound(points, point.seconds, {}, &StiffnessPoint::seconds),
                point);
}

void addAnchor(Stiffness& settings, ClipSeconds at) {
  std::erase(settings.anchors, at);
  settings.anchors.insert(std::ranges::lower_bound(settings.anchors, at), at);
}

void paint(Stiffness& settings, StiffnessRegion region) {
  cut(settings.regions, region.start, region.end);
  insert(settings.regions, region);
}

void emphasise(Stiffness& settings, Emphasis emphasis) {
  cut(settings.emphases, emphasis.start, emphasis.end);
  if (emphasis.factor != 1) insert(settings.emphases, emphasis);
}

void erase(Stiffness& settings, ClipSeconds start, ClipSeconds end) {
  const Stiffness before = settings;
  if (start == end) {
    std::erase_if(settings.regions, [&](const StiffnessRegion& region) {
      return region.start <= start && start < region.end;
    });
  } else {
    cut(settings.regions, start, end);
  }
  const auto within = [&](ClipSeconds at) { return start <= at && at <= end; };
  std::erase_if(settings.points,
                [&](const StiffnessPoint& point) { return within(point.seconds); });
  std::erase_if(settings.anchors, within);
  if (settings != before) return;
  throw Error(ErrorCode::kNotFound, "there is no point, anchor or region from " +
                                        decimal(start.value) + " s to " + decimal(end.value) +
                                        " s; `stiffness list` shows where they are");
}

void guardAttacks(Stiffness& settings, const std::vector<ClipSeconds>& attacks, AttackGuard guard) {
  if (!(guard.length.value > 0 && guard.length.value <= 1)) {
    throw Error(ErrorCode::kRange, "an attack's length is " + decimal(guard.length.value) +
                                       " s; make it more than 0 and at most 1");
  }
  std::vector<StiffnessPoint> points;
  const auto add = [&](double seconds, double stiffness) {
    const bool rises = points.empty() ? seconds >= 0 : seconds > points.back().seconds.value;
    if (rises) points.push_back({ClipSeconds(seconds), stiffness});
  };
  constexpr double kWide = std::numeric_limits<double>::max();
  for (std::size_t i = 0; i < attacks.size(); ++i) {
    const double at = attacks[i].value;
    const double before = i > 0 ? at - attacks[i - 1].value : kWide;
    const double after = i + 1 < attacks.size() ? attacks[i + 1].value - at : kWide;
    // Half of each gap stays soft, to take up the stretch.
    const double start = std::max(at - std::min(kLeadSeconds, before / 6), 0.0);
    const double end = at + std::min(guard.length.value, after / 3);
    add(start - kSlopeSeconds, 1);
    add(start, guard.stiffness);
    add(end, guard.stiffness);
    add(end + kSlopeSeconds, 1);
  }
  settings.points = std::move(points);
  settings.anchors = attacks;
}

}  // namespace tactus::stiffness
