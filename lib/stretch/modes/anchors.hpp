#pragma once

#include "lib/stretch/dsp/frames.hpp"
#include "lib/stretch/stretcher.hpp"

namespace tactus::stretch {

/// Anchors are the positions that must be heard exactly on time: every transient, in every pass of
/// a loop, and the loop's seam. These are the two around some position.
struct Anchors {
  static constexpr Frame kFar = Frame{1} << 60;

  Frame last = -kFar;  ///< At or before it.
  Frame next = kFar;   ///< After it.
};

/// There are none until the source has its analysis.
Anchors anchorsAround(const Source& source, Frame position);

/// When the path is at `position`, clamped to between the frames `earliest` and `latest`.
double frameOf(const Path& path, Frame position, double earliest, double latest);

/// How long before and after an anchor nothing should be stretched, in frames.
struct Hold {
  double before;
  double after;
};

/// The position at `frame`, on a path bent so that it meets each anchor on time and at a speed of
/// 1. The time that this gains or loses is made up between the anchors.
double heldPosition(const Source& source, const Path& path, double frame, Hold hold);

}  // namespace tactus::stretch
