#include "lib/stretch/modes/transposer.hpp"

#include <algorithm>
#include <cmath>

#include "lib/stretch/dsp/sinc.hpp"

namespace tactus::stretch {
namespace {

constexpr int kMaxRun = 128;      // Output frames at one pitch.
constexpr int kMaxTravel = 1024;  // Scaled frames read in one run.
constexpr int kCapacity = 8192;

/// The path as the scaler sees it: its frame 0 is heard at `origin`, and `step` of its frames pass
/// in each output frame.
class ScaledPath final : public Path {
 public:
  ScaledPath(const Path& path, double origin, double step, double pitch)
      : path_(path), origin_(origin), perFrame_(1 / step), pitch_(pitch) {}

  double position(double frame) const override {
    return path_.position(origin_ + frame * perFrame_);
  }
  double pitch(double /*frame*/) const override { return pitch_; }

 private:
  const Path& path_;
  double origin_;
  double perFrame_;
  double pitch_;
};

/// Scalers copy whole frames. When nothing is to be stretched, starting at the path's own fraction
/// of a frame makes the output exactly the source; otherwise a whole frame saves interpolating.
double startingFraction(const Path& path, double step) {
  constexpr double kSpan = 1024;
  constexpr double kRounding = 2e-4;  // A few nanoseconds.
  const double position = path.position(0);
  const bool unstretched = std::abs(path.position(kSpan) - position - step * kSpan) < 0.1;
  const bool whole = std::abs(position - std::round(position)) < kRounding;
  return unstretched && !whole ? position - std::floor(position) : 0;
}

}  // namespace

Transposer::Transposer(double outputRate) : outputRate_(outputRate), scaled_(kCapacity) {
  Sinc::forStep(1);  // Builds the filters now, off the audio thread.
}

void Transposer::process(Scaler& scaler, const Source& source, const Path& path, Output out,
                         int frames) {
  for (int done = 0; done < frames;) {
    int run = std::min(frames - done, kMaxRun);
    const double pitch = clampPitch(path.pitch(done + 0.5 * run));
    const double transposition = scaler.shiftsPitch() ? 1 : pitch;
    const double step =
        std::min<double>(transposition * source.sampleRate / outputRate_, kMaxTravel);
    run = std::min(run, static_cast<int>(kMaxTravel / std::max(step, 1.0)));
    if (!started_) {
      scaler.reset();
      start(path, step);
    }
    makeRoom(source.channels);

    const Sinc& filter = Sinc::forStep(step);
    const int needed = static_cast<int>(read_ + step * (run - 1)) + filter.reach() + 2;
    if (needed > filled_) {
      const ScaledPath scaledPath(path, done + (filled_ - read_) / step, step, pitch);
      scaler.process(source, scaledPath, Output{{scaled_[0], scaled_[1]}} + filled_,
                     needed - filled_);
      filled_ = needed;
    }
    const float* in[kMaxChannels] = {scaled_[0], source.channels > 1 ? scaled_[1] : nullptr};
    filter.read(in, read_, step, out + done, run);
    read_ += step * run;
    done += run;
  }
}

void Transposer::start(const Path& path, double step) {
  // The scaler starts just early enough to fill the filter.
  filled_ = Sinc::kMaxReach - Sinc::forStep(step).reach();
  for (int channel = 0; channel < kMaxChannels; ++channel) {
    std::fill_n(scaled_[channel], filled_, 0.0f);
  }
  read_ = Sinc::kMaxReach + startingFraction(path, step);
  started_ = true;
}

void Transposer::makeRoom(int channels) {
  if (read_ + kMaxTravel + Sinc::kMaxReach + 2 < kCapacity) return;
  const int spent = std::min(static_cast<int>(read_) - Sinc::kMaxReach, filled_);
  for (int channel = 0; channel < channels; ++channel) {
    std::copy(scaled_[channel] + spent, scaled_[channel] + filled_, scaled_[channel]);
  }
  filled_ -= spent;
  read_ -= spent;
}

}  // namespace tactus::stretch
