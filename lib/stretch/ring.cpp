#include "lib/stretch/ring.hpp"

#include <algorithm>
#include <cmath>

namespace tactus {
namespace stretch {
namespace {

constexpr double kHalfRingSeconds = 0.02;
constexpr int kMaxRun = 128;   // Output frames between two looks at the path.
constexpr int kMaxSpan = 512;  // Source frames that one pointer crosses in a run.

// Within a run, positions are fixed-point: on a Cortex-A8 each float-to-integer move stalls.
constexpr int kFractionBits = 22;
constexpr std::uint32_t kOne = 1u << kFractionBits;

/// A read pointer over one run.
class Pointer {
 public:
  Pointer(double position, double step, int frames)
      : first_(static_cast<std::int64_t>(std::floor(position))),
        offset_(static_cast<std::uint32_t>((position - static_cast<double>(first_)) * kOne)),
        span_(static_cast<int>(step * (frames - 1)) + 3) {}

  void aimAt(const Source& source, int channel) {
    samples_ = source.view(channel, first_, span_, scratch_);
  }

  float read(std::uint32_t travelled) const {
    const std::uint32_t at = offset_ + travelled;
    const float* pair = samples_ + (at >> kFractionBits);
    const float fraction = static_cast<float>(static_cast<int>(at & (kOne - 1))) * (1.0f / kOne);
    return pair[0] + fraction * (pair[1] - pair[0]);
  }

 private:
  std::int64_t first_;
  std::uint32_t offset_;
  int span_;
  const float* samples_ = nullptr;
  float scratch_[kMaxSpan + 3];
};

/// With nothing to correct, two resting pointers would comb the sound. This detunes by at most five
/// cents until the nearer one sits on the path and plays alone.
double settle(double step, double speed, double lead, double halfRing) {
  const double kAtRest = 0.001;
  const double kMostDetune = 0.003;
  if (std::fabs(step - speed) > kAtRest * step) return step;
  const double astray = lead < halfRing / 2 ? lead : lead - halfRing;
  const double most = kMostDetune * step;
  return speed - std::max(-most, std::min(most, astray / kMaxRun));
}

}  // namespace

void Ring::process(const Source& source, const Path& path, float* left, float* right, int frames) {
  double position = path.position(0);
  if (!started_) pointer_ = position;
  started_ = started_ || frames > 0;
  const double stepAtOwnPitch = source.sampleRate / outputRate_;
  for (int done = 0; done < frames; done += kMaxRun) {
    const int run = std::min(frames - done, kMaxRun);
    const double next = path.position(done + run);
    const double step = clampPitch(path.pitch(done + 0.5 * run)) * stepAtOwnPitch;
    playAtSpeed(source, position, (next - position) / run, std::min<double>(step, kMaxSpan / 2),
                left + done, right + done, run);
    position = next;
  }
  if (source.channels == 1) std::copy(left, left + frames, right);
}

void Ring::playAtSpeed(const Source& source, double position, double speed, double step,
                       float* left, float* right, int frames) {
  const double halfRing = kHalfRingSeconds * source.sampleRate;
  const double perHalfRing = 1 / halfRing;
  for (int done = 0; done < frames;) {
    // When a pointer wraps, the two swap roles.
    pointer_ -= halfRing * std::floor((pointer_ - position) * perHalfRing);
    const double lead = pointer_ - position;
    const double settled = settle(step, speed, lead, halfRing);
    const double drift = settled - speed;
    const double room = drift > 0 ? halfRing - lead : lead;

    int run = frames - done;
    if (std::fabs(drift) * run > room) {
      run = std::min(run, static_cast<int>(room / std::fabs(drift)) + 1);
    }
    if (settled * run > kMaxSpan) run = static_cast<int>(kMaxSpan / settled);

    Pointer ahead(pointer_, settled, run);
    Pointer behind(pointer_ - halfRing, settled, run);
    const auto stride = static_cast<std::uint32_t>(settled * kOne);
    const auto fadeStep = static_cast<float>(drift * perHalfRing);
    for (int channel = 0; channel < source.channels; ++channel) {
      ahead.aimAt(source, channel);
      behind.aimAt(source, channel);
      float* out = (channel == 0 ? left : right) + done;
      auto fade = static_cast<float>(lead * perHalfRing);
      std::uint32_t travelled = 0;
      for (int i = 0; i < run; ++i, travelled += stride, fade += fadeStep) {
        const float sample = ahead.read(travelled);
        out[i] = sample + fade * (behind.read(travelled) - sample);
      }
    }
    pointer_ += settled * run;
    position += speed * run;
    done += run;
  }
}

}  // namespace stretch
}  // namespace tactus
