#include "lib/song/stiffness/settings.hpp"

#include <algorithm>
#include <functional>
#include <string>

#include <tactus/error.hpp>
#include <tactus/limits.hpp>

#include "lib/song/range.hpp"

namespace tactus {
namespace {

constexpr double kSoftest = 1e-6;
constexpr double kStiffest = 1e6;
constexpr double kGreatestMu = 1e6;
constexpr double kGreatestStretch = 1e6;
constexpr double kLatestSecond = 1e6;
constexpr double kWidestSmoothing = 60;
constexpr double kLeastSwing = 0.1;
constexpr double kGreatestEmphasis = 100;

void checkSecond(ClipSeconds at) { checkRange(at.value, 0, kLatestSecond, "the clip second"); }

template <typename Item, typename SecondOf>
void checkSeconds(const std::vector<Item>& items, SecondOf secondOf, const char* what) {
  checkMarkerCount(items.size());
  for (const Item& item : items) checkSecond(std::invoke(secondOf, item));
  if (std::ranges::adjacent_find(items, std::ranges::greater_equal(), secondOf) != items.end()) {
    throw Error(ErrorCode::kInvalid,
                std::string("the ") + what + " are out of order; give them in rising seconds");
  }
}

template <typename Part>
void checkParts(const std::vector<Part>& parts, const char* what) {
  checkMarkerCount(parts.size());
  ClipSeconds reached;
  for (const Part& part : parts) {
    checkPart(part.start, part.end);
    if (part.start < reached) {
      throw Error(ErrorCode::kInvalid, std::string("the ") + what + " overlap at " +
                                           decimal(part.start.value) +
                                           " s; give them apart, in rising seconds");
    }
    reached = part.end;
  }
}

void checkLimits(const Stiffness& settings) {
  checkRange(settings.leastStretch, 0, kGreatestStretch, "the least stretch");
  if (!settings.greatestStretch) return;
  checkRange(*settings.greatestStretch, 0, kGreatestStretch, "the greatest stretch");
  if (settings.leastStretch <= *settings.greatestStretch) return;
  throw Error(ErrorCode::kConflict, "the least stretch " + decimal(settings.leastStretch) +
                                        " conflicts with the greatest stretch " +
                                        decimal(*settings.greatestStretch) +
                                        "; give the smaller first");
}

void checkSwing(const Stiffness& settings) {
  checkRange(settings.swing, kLeastSwing, 1 - kLeastSwing, "the first note's share of the pair");
  const int division = settings.swingDivision;
  if (division == 4 || division == 8 || division == 16 || division == 32) return;
  throw Error(ErrorCode::kRange, "the swing's division is " + std::to_string(division) +
                                     "; give 8 for eighths, 16 for sixteenths, or 4 or 32");
}

}  // namespace

void checkPart(ClipSeconds start, ClipSeconds end) {
  checkSecond(start);
  checkSecond(end);
  if (start < end) return;
  throw Error(ErrorCode::kRange, "the part from " + decimal(start.value) + " s to " +
                                     decimal(end.value) + " s is empty; end it after its start");
}

void checkStiffness(const Stiffness& settings) {
  checkSeconds(settings.points, &StiffnessPoint::seconds, "points");
  checkSeconds(settings.anchors, std::identity(), "anchors");
  checkParts(settings.regions, "regions");
  checkParts(settings.emphases, "emphases");
  for (const StiffnessPoint& point : settings.points) {
    checkRange(point.stiffness, kSoftest, kStiffest, "the stiffness");
  }
  for (const StiffnessRegion& region : settings.regions) {
    checkRange(region.stiffness, kSoftest, kStiffest, "the stiffness");
  }
  for (const Emphasis& emphasis : settings.emphases) {
    checkRange(emphasis.factor, 1 / kGreatestEmphasis, kGreatestEmphasis, "the emphasis");
  }
  checkRange(settings.smoothing.value, 0, kWidestSmoothing, "the smoothing");
  checkRange(settings.mu, 0, kGreatestMu, "mu");
  checkLimits(settings);
  checkSwing(settings);
  checkTempo(settings.bpm);
}

}  // namespace tactus
