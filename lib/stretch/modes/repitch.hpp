#pragma once

#include "lib/stretch/dsp/frames.hpp"
#include "lib/stretch/stretcher.hpp"

namespace tactus::stretch {

/// Band-limited varispeed: the source read along the path. It has no state, and the speed alone
/// sets its pitch.
void repitch(const Source& source, const Path& path, Output out, int frames);

}  // namespace tactus::stretch
