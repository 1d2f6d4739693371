#include "lib/stretch/modes/repitch.hpp"

#include <algorithm>

#include "lib/stretch/dsp/sinc.hpp"

namespace tactus::stretch {

void repitch(const Source& source, const Path& path, Output out, int frames) {
  constexpr int kMaxRun = 64;  // Frames over which the path is taken to be straight.
  double position = path.position(0);
  for (int done = 0; done < frames; done += kMaxRun) {
    const int run = std::min(frames - done, kMaxRun);
    const double next = path.position(done + run);
    resample(source, position, std::max(0.0, next - position) / run, out + done, run);
    position = next;
  }
}

}  // namespace tactus::stretch
