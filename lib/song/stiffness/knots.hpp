#pragma once

#include <string>
#include <vector>

#include <tactus/warp_map.hpp>

#include "lib/song/stiffness/settings.hpp"

namespace tactus::stiffness {

/// A clip second whose beat is settled before the springs are solved.
struct Knot {
  enum class Cause { kStart, kEnd, kMarker, kSwing, kEmphasis, kAnchor };

  Beats beat;
  ClipSeconds seconds;
  Cause cause;

  /// Whether it is where the user's own warp has it, whatever the settings say.
  bool fixed() const {
    return cause == Cause::kStart || cause == Cause::kEnd || cause == Cause::kMarker;
  }
  /// As a refusal names it.
  std::string name() const;
};

/// The ends of the audio and the warp markers, with swing, then emphasis, then anchors between
/// them; strictly rising in beats and seconds. Throws if an emphasis has no room.
std::vector<Knot> knotsOf(const WarpMap& warp, ClipSeconds duration, const Stiffness& settings);

/// The first marker that keeps a note from swinging, or null.
const WarpMarker* markerInSwingsWay(const WarpMap& warp, const Stiffness& settings);

}  // namespace tactus::stiffness
