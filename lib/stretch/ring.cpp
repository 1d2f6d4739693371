#include "lib/stretch/ring.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#ifdef __ARM_NEON
#include <arm_neon.h>
#endif

namespace tactus {
namespace stretch {
namespace {

constexpr double kHalfRingSeconds = 0.02;
constexpr int kMaxRun = 128;   // Output frames between two looks at the path.
constexpr int kMaxSpan = 512;  // Source frames that one pointer crosses in a run.

// Within a run, positions are fixed-point: on a Cortex-A8 each float-to-integer move stalls.
constexpr int kFractionBits = 22;
constexpr std::uint32_t kOne = 1u << kFractionBits;

// Frames go four at a time: a Cortex-A8 takes ten cycles or more over each lone float.
constexpr int kLanes = 4;
using Floats = float __attribute__((vector_size(kLanes * sizeof(float))));
using Offsets = std::uint32_t __attribute__((vector_size(kLanes * sizeof(std::uint32_t))));

template <typename Lanes, typename Value>
Lanes each(Value value) {
  return Lanes{value, value, value, value};
}

/// Four shares of 2^32, as floats from 0 to 1.
Floats fractionsOf(Offsets phases) {
#ifdef __ARM_NEON
  return reinterpret_cast<Floats>(vcvtq_n_f32_u32(reinterpret_cast<uint32x4_t>(phases), 32));
#else
  // Their top bits become the mantissas of floats from 1 to 2.
  const std::uint32_t kSignAndExponentBits = 9;
  const Floats one = each<Floats>(1.0f);
  const Offsets mantissas = phases >> each<Offsets>(kSignAndExponentBits);
  return reinterpret_cast<Floats>(mantissas | reinterpret_cast<Offsets>(one)) - one;
#endif
}

/// Goes `fractions` of the way from each of four samples to the one after it.
Floats interpolate(const float* a, const float* b, const float* c, const float* d,
                   Floats fractions) {
#ifdef __ARM_NEON
  // Left to itself, the compiler gathers them through the stack.
  const float32x4x2_t sides =
      vuzpq_f32(vcombine_f32(vld1_f32(a), vld1_f32(b)), vcombine_f32(vld1_f32(c), vld1_f32(d)));
  const auto before = reinterpret_cast<Floats>(sides.val[0]);
  const auto after = reinterpret_cast<Floats>(sides.val[1]);
#else
  const Floats before = {a[0], b[0], c[0], d[0]};
  const Floats after = {a[1], b[1], c[1], d[1]};
#endif
  return before + fractions * (after - before);
}

/// A read pointer over one run.
struct Pointer {
  Pointer(const Source& source, double position, double step, int frames) {
    const double first = std::floor(position);
    const int span = static_cast<int>(step * (frames - 1)) + 3;
    offset = static_cast<std::uint32_t>((position - first) * kOne);
    for (int channel = 0; channel < source.channels; ++channel) {
      samples[channel] =
          source.view(channel, static_cast<std::int64_t>(first), span, scratch[channel]);
    }
  }

  std::uint32_t offset;
  const float* samples[kMaxChannels] = {nullptr, nullptr};
  float scratch[kMaxChannels][kMaxSpan + 3];
};

/// Takes a pointer's frames `kCount` at a time: one to a lane, or else one in all lanes.
template <int kCount>
class Cursor {
 public:
  Cursor(const Pointer& pointer, std::uint32_t stride, int frame)
      : at_(pointer.offset + stride * frame),
        gap_(kCount == kLanes ? stride : 0),
        leap_(stride * kCount),
        phases_(phasesOf(each<Offsets>(at_) + Offsets{0, gap_, 2 * gap_, 3 * gap_})),
        phaseLeap_(phasesOf(each<Offsets>(leap_))) {}

  Floats read(const float* samples) const {
    return interpolate(samples + (at_ >> kFractionBits), samples + ((at_ + gap_) >> kFractionBits),
                       samples + ((at_ + 2 * gap_) >> kFractionBits),
                       samples + ((at_ + 3 * gap_) >> kFractionBits), fractionsOf(phases_));
  }

  void advance() {
    at_ += leap_;
    phases_ += phaseLeap_;
  }

 private:
  /// Shifts the whole frames out, so that sums wrap by themselves.
  static Offsets phasesOf(Offsets at) { return at << each<Offsets>(32u - kFractionBits); }

  std::uint32_t at_;
  std::uint32_t gap_;
  std::uint32_t leap_;
  Offsets phases_;
  Offsets phaseLeap_;
};

/// The two pointers over one run, and the share of `behind` in what is heard.
struct Blend {
  const Pointer& ahead;
  const Pointer& behind;
  std::uint32_t stride;
  float fade;
  float fadeStep;

  /// The last few frames go singly, so that nothing past a pointer's span is read.
  template <bool kStereo>
  void write(float* left, float* right, int frames) const {
    const int inFours = frames - frames % kLanes;
    writePart<kStereo, kLanes>(left, right, 0, inFours);
    if (inFours < frames) writePart<kStereo, 1>(left, right, inFours, frames);
  }

  template <bool kStereo, int kCount>
  void writePart(float* left, float* right, int from, int to) const {
    Cursor<kCount> first(ahead, stride, from);
    Cursor<kCount> second(behind, stride, from);
    const Floats frames = each<Floats>(static_cast<float>(from)) + Floats{0, 1, 2, 3};
    Floats fades = each<Floats>(fade) + each<Floats>(fadeStep) * frames;
    const Floats fadeLeap = each<Floats>(fadeStep * kCount);
    const float* const samples[] = {ahead.samples[0], behind.samples[0], ahead.samples[1],
                                    behind.samples[1]};
    const auto mix = [&](const float* near, const float* far, float* out) {
      const Floats sound = first.read(near);
      const Floats mixed = sound + fades * (second.read(far) - sound);
      std::memcpy(out, &mixed, kCount * sizeof(float));
    };
    for (int frame = from; frame < to; frame += kCount) {
      mix(samples[0], samples[1], left + frame);
      if (kStereo) mix(samples[2], samples[3], right + frame);
      first.advance();
      second.advance();
      fades += fadeLeap;
    }
  }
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
    playAtSpeed(source, position, (next - position) / run, std::min(step, kMaxSpan / 2.0),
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

    const Pointer ahead(source, pointer_, settled, run);
    const Pointer behind(source, pointer_ - halfRing, settled, run);
    const Blend blend{ahead, behind, static_cast<std::uint32_t>(settled * kOne),
                      static_cast<float>(lead * perHalfRing),
                      static_cast<float>(drift * perHalfRing)};
    if (source.channels == 1) {
      blend.write<false>(left + done, nullptr, run);
    } else {
      blend.write<true>(left + done, right + done, run);
    }
    pointer_ += settled * run;
    position += speed * run;
    done += run;
  }
}

}  // namespace stretch
}  // namespace tactus
