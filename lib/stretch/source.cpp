#include "lib/stretch/source.hpp"

#include <algorithm>
#include <cmath>

namespace tactus {
namespace stretch {
namespace {

using Frame = std::int64_t;

constexpr double kSeamSeconds = 0.003;

Frame seamLength(const Source& source) {
  return std::min(static_cast<Frame>(kSeamSeconds * source.sampleRate),
                  source.loopEnd - source.loopStart);
}

/// One channel, with silence all around it.
struct Samples {
  const float* data;
  Frame frames;
  Frame edgeFade;

  float operator[](Frame i) const { return i >= 0 && i < frames ? data[i] : 0.0f; }

  float bend(Frame i) const { return std::fabs((*this)[i - 1] - 2 * (*this)[i] + (*this)[i + 1]); }

  void copy(Frame from, int count, float* out) const {
    const Frame first = std::min<Frame>(std::max<Frame>(-from, 0), count);
    const Frame last = std::max(std::min<Frame>(frames - from, count), first);
    std::fill(out, out + first, 0.0f);
    if (last > first) std::copy(data + from + first, data + from + last, out + first);
    std::fill(out + last, out + count, 0.0f);
    for (Frame i = first; i < last && from + i < edgeFade; ++i) out[i] *= edgeGain(from + i);
    for (Frame i = std::max(first, frames - edgeFade - from); i < last; ++i) {
      out[i] *= edgeGain(frames - 1 - from - i);
    }
  }

  float edgeGain(Frame fromEdge) const {
    const float u = static_cast<float>(fromEdge + 1) / static_cast<float>(edgeFade + 1);
    return u * u * (3 - 2 * u);
  }
};

/// The jump from the loop's end to its start, or 0 if the waveform around it is as rough anyway,
/// as in a loop that was made seamless or that starts on a hit.
float jumpAtSeam(const Samples& x, Frame start, Frame end) {
  const float kAudibleOverRoughness = 4;
  const float jump = x[start] - (2 * x[end - 1] - x[end - 2]);
  const float roughness = std::max(std::max(x.bend(end - 2), x.bend(end - 3)),
                                   std::max(x.bend(start + 1), x.bend(start + 2)));
  return std::fabs(jump) > kAudibleOverRoughness * roughness ? jump : 0.0f;
}

/// Bends the loop's last frames into whatever leads up to its start. Only the end is touched, so a
/// hit on the loop's first frame stays whole. `out` holds `count` frames from `from` on.
void smoothSeam(const Source& source, const Samples& x, Frame from, int count, float* out) {
  const Frame length = seamLength(source);
  const Frame seam = source.loopEnd - length;
  if (from + count <= seam) return;
  const bool hasLeadIn = source.loopStart >= length;
  const float jump = jumpAtSeam(x, source.loopStart, source.loopEnd);
  const float perFrame = 1.0f / static_cast<float>(length + 1);
  for (Frame i = std::max(from, seam); i < from + count; ++i) {
    const float u = static_cast<float>(i - seam + 1) * perFrame;
    const float change = hasLeadIn ? x[i - source.loopEnd + source.loopStart] - x[i] : jump;
    out[i - from] += u * u * (3 - 2 * u) * change;
  }
}

}  // namespace

void Source::read(int channelIndex, Frame position, int count, float* out) const {
  const Samples samples = {channel[channelIndex], frames, edgeFade};
  if (!loops()) return samples.copy(position, count, out);
  for (Frame from = wrap(position); count > 0; from = loopStart) {
    const int run = static_cast<int>(std::min<Frame>(count, loopEnd - from));
    samples.copy(from, run, out);
    smoothSeam(*this, samples, from, run, out);
    out += run;
    count -= run;
  }
}

const float* Source::view(int channelIndex, Frame position, int count, float* scratch) const {
  const Frame from = wrap(position);
  const Frame whole = frames - edgeFade;
  const Frame end = loops() ? std::min(whole, loopEnd - seamLength(*this)) : whole;
  if (from >= edgeFade && from + count <= end) return channel[channelIndex] + from;
  read(channelIndex, position, count, scratch);
  return scratch;
}

}  // namespace stretch
}  // namespace tactus
