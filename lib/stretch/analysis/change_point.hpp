#pragma once

#include "lib/stretch/dsp/frames.hpp"

namespace tactus::stretch {

/// The frame within `reach` of `guess` at which the sound most plainly gets louder, or `guess` if
/// there is none.
Frame findChangePoint(const Source& source, Frame guess, int reach);

}  // namespace tactus::stretch
