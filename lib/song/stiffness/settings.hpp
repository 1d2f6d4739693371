#pragma once

#include <optional>
#include <vector>

#include <tactus/units.hpp>

namespace tactus {

/// One corner of the stiffness curve. Only ratios matter; a clip is 1 until told otherwise.
struct StiffnessPoint {
  ClipSeconds seconds;
  double stiffness = 1;

  bool operator==(const StiffnessPoint&) const = default;
};

/// A part of the clip with one stiffness, whatever the points say.
struct StiffnessRegion {
  ClipSeconds start;
  ClipSeconds end;
  double stiffness = 1;

  bool operator==(const StiffnessRegion&) const = default;
};

/// A part of the clip made `factor` times as long, at the cost of what lies around it.
struct Emphasis {
  ClipSeconds start;
  ClipSeconds end;
  double factor = 1;

  bool operator==(const Emphasis&) const = default;
};

/// How one clip is shaped between its warp markers. The default leaves it as it is.
struct Stiffness {
  static constexpr double kDefaultMu = 0.01;
  static constexpr double kStraight = 0.5;

  std::vector<StiffnessPoint> points;    ///< Sorted. Linear between, level beyond the ends.
  std::vector<StiffnessRegion> regions;  ///< Sorted, and never overlapping.
  std::vector<ClipSeconds> anchors;      ///< Sorted. The curve may not move these off their beats.
  ClipSeconds smoothing;                 ///< Width of the window that smooths the curve.
  double mu = kDefaultMu;                ///< Weight of even stretching against even force.
  double leastStretch = 0;
  std::optional<double> greatestStretch;
  double swing = kStraight;        ///< The share of each pair of notes that the first takes.
  int swingDivision = 8;           ///< 8 swings eighth notes, 16 sixteenths.
  std::vector<Emphasis> emphases;  ///< Sorted, and never overlapping.
  double bpm = 120;                ///< The master tempo at which stretch factors are reckoned.
  bool bpmFixed = false;           ///< If not, each stiffness edit takes the master tempo anew.

  bool operator==(const Stiffness&) const = default;
};

/// Throws unless `start` and `end` are clip seconds with something between them.
void checkPart(ClipSeconds start, ClipSeconds end);

/// Throws unless every setting is in range and every list in order.
void checkStiffness(const Stiffness& settings);

}  // namespace tactus
