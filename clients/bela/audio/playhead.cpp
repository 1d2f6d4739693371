#include "clients/bela/audio/playhead.hpp"

#include <algorithm>
#include <cmath>

#include <tactus/limits.hpp>

namespace tactus {
namespace bela {
namespace {

/// An underrun or a late change shifts the beat by less than this, and then the pulses that were
/// skipped are made up, and none is repeated.
constexpr double kLongestSlipSeconds = 0.1;

}  // namespace

int Run::frameOf(Beats beat) const {
  const double frame = std::ceil((beat - from) / step);
  return static_cast<int>(std::max(0.0, std::min<double>(frame, frames - 1)));
}

Run Playhead::advance(const Timing& timing, std::int64_t frame, int most) {
  const Horizon& horizon = timing.horizon;
  const auto timeAt = [&](int offset) {
    return timing.clock.toServer(timing.cardTime(frame + offset, rate_));
  };
  const ServerTime start = timeAt(0);
  const HorizonPosition first = horizon.positionAt(start);
  HorizonPosition after = first;
  const auto isCutBy = [&](int offset) {
    const ServerTime time = timeAt(offset);
    after = horizon.positionAt(time);
    return after.playing != first.playing || horizon.jumpsBetween(start, time);
  };

  Run run{most, first.playing, false, isCutBy(most), first.beat, Beats()};
  for (int whole = 0; run.cutOff && run.frames - whole > 1;) {
    const int middle = (whole + run.frames) / 2;
    if (isCutBy(middle)) {
      run.frames = middle;
    } else {
      whole = middle;
    }
  }
  if (run.playing) {
    const bool measurable = !run.cutOff && after.beat > first.beat;
    run.step = measurable ? (after.beat - first.beat) / most
                          : Beats(first.bpm / (kSecondsPerMinute * rate_));
  }
  const double slip = std::fabs((run.from - last_.to()).value);
  run.jumped = last_.cutOff || last_.playing != run.playing ||
               slip > run.step.value * rate_ * kLongestSlipSeconds;
  last_ = run;
  return run;
}

}  // namespace bela
}  // namespace tactus
