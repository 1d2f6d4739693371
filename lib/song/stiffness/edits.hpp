#pragma once

// Edits that keep a clip's stiffness settings sorted. checkStiffness() judges their values.

#include <vector>

#include "lib/song/stiffness/settings.hpp"

namespace tactus::stiffness {

/// Adds a point, or changes the one at its second.
void setPoint(Stiffness& settings, StiffnessPoint point);
void addAnchor(Stiffness& settings, ClipSeconds at);

/// These cut back whatever the new part overlaps. An emphasis of 1 only does that.
void paint(Stiffness& settings, StiffnessRegion region);
void emphasise(Stiffness& settings, Emphasis emphasis);

/// Removes points, anchors and regions from `start` to `end`. If the two are equal, a region there
/// goes whole. Throws if there is nothing to remove.
void erase(Stiffness& settings, ClipSeconds start, ClipSeconds end);

/// How attacks are protected.
struct AttackGuard {
  double stiffness = 100;
  ClipSeconds length{0.03};
};

/// Replaces the points and anchors, so that each of the sorted `attacks` is stiff and keeps its
/// beat.
void guardAttacks(Stiffness& settings, const std::vector<ClipSeconds>& attacks, AttackGuard guard);

}  // namespace tactus::stiffness
