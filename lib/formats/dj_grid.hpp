#pragma once

#include <vector>

#include <tactus/warp_map.hpp>

#include "lib/formats/import.hpp"

namespace tactus::formats {

/// DJ programs give a grid as anchors: a beat falls here, and more follow at this tempo.
struct Anchor {
  ClipSeconds seconds;
  double bpm;
  /// From 0. Only the first anchor's is used.
  int beatInBar = 0;
};

/// How far the file's rounding can have moved a value.
struct Precision {
  ClipSeconds seconds;
  double bpm;
};

/// Every anchor on a whole beat. Beat 0 is a bar line: the first in the audio, or the one before
/// the first anchor if that comes sooner.
WarpMap toWarpMap(std::vector<Anchor> anchors, int beatsPerBar, Precision precision,
                  Report& report);

}  // namespace tactus::formats
