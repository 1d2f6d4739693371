#include "lib/stretch/modes/psola.hpp"

#include <algorithm>
#include <cmath>

#include "lib/stretch/analysis.hpp"
#include "lib/stretch/dsp/kernels.hpp"
#include "lib/stretch/dsp/sinc.hpp"
#include "lib/stretch/modes/anchors.hpp"

namespace tactus::stretch {
namespace {

constexpr int kMaxRun = 256;
constexpr double kUnpitchedSeconds = 0.005;  // Between grains, where there is no period.
constexpr double kHoldSeconds = 0.015;

bool nearTransient(const Source& source, double position) {
  const Frame frame = source.wrap(floorFrame(position));
  const Anchors anchors = anchorsAround(withoutLoop(source), frame);
  return std::min(frame - anchors.last, anchors.next - frame) < framesIn(source, kHoldSeconds);
}

/// The mark whose period covers `position`, placed in that same pass of the loop; or none, whose
/// period is 0.
PitchMark markAt(const Source& source, double position) {
  if (!source.analysis) return {};
  const auto& marks = source.analysis->pitchMarks;
  const Frame whole = floorFrame(position);
  const Frame frame = source.wrap(whole);
  const auto passes = static_cast<double>(whole - frame);
  const double exact = position - passes;
  auto mark = std::ranges::lower_bound(marks, exact, {}, &PitchMark::frame);
  if (mark != marks.begin() &&
      (mark == marks.end() || exact - std::prev(mark)->frame < mark->frame - exact)) {
    --mark;
  }
  if (mark == marks.end() || std::abs(mark->frame - exact) > mark->period) return {};
  return {mark->frame + passes, mark->period};
}

/// The mean under a grain's window.
float meanAround(const Source& source, int channel, double centre, double width) {
  float scratch[kMaxRun];
  float weighted[kMaxRun];
  const int half = std::max(1, static_cast<int>(width));
  const float slope = 1.0f / static_cast<float>(half);
  float total = 0;
  for (const int side : {-1, 1}) {
    for (int done = 0; done < half; done += kMaxRun) {
      const int run = std::min(half - done, kMaxRun);
      const int from = side < 0 ? done - half : done;
      std::fill_n(weighted, run, 0.0f);
      kernels::addFaded(source.view(channel, nearestFrame(centre) + from, run, scratch),
                        1 - static_cast<float>(std::abs(from)) * slope, -side * slope, weighted,
                        run);
      total += kernels::sum(weighted, run);
    }
  }
  return total * slope;
}

}  // namespace

void Psola::process(const Source& source, const Path& path, Output out, int frames) {
  if (!started_) {
    random_.seed();
    fading_ = grainAt(source, path, 0);
    // Entering the first grain off its centre starts the sound just where the path is.
    const double hold = framesIn(source, kHoldSeconds);
    age_ = std::round(heldPosition(source, path, 0, {hold, hold})) - fading_.centre;
    rising_ = grainAt(source, path, fading_.spacing - age_);
    started_ = true;
  }
  for (int done = 0; done < frames;) {
    while (age_ >= fading_.spacing) {
      age_ -= fading_.spacing;
      fading_ = rising_;
      rising_ = grainAt(source, path, done + fading_.spacing - age_);
    }
    const int toNextCentre = static_cast<int>(std::ceil(fading_.spacing - age_));
    const int run = std::min({frames - done, kMaxRun, toNextCentre});
    for (int c = 0; c < source.channels; ++c) std::fill_n(out[c] + done, run, 0.0f);
    add(source, fading_, age_, -1 / fading_.width, out + done, run);
    add(source, rising_, age_ - fading_.spacing, 1 / fading_.width, out + done, run);
    age_ += run;
    done += run;
  }
}

Psola::Grain Psola::grainAt(const Source& source, const Path& path, double frame) {
  const double hold = framesIn(source, kHoldSeconds);
  const double position = heldPosition(source, path, frame, {hold, hold});
  const double unpitched = framesIn(source, kUnpitchedSeconds);
  // An attack is played as it is: moving it to a mark would put it off its time, or repeat it.
  if (nearTransient(source, position)) return {std::round(position), unpitched, unpitched};

  const PitchMark mark = markAt(source, position);
  if (mark.period == 0) {
    // Noise repeated at even intervals buzzes, so grains are scattered as far as they are slowed.
    const double advance = path.position(frame + unpitched) - path.position(frame);
    const double slack = std::max(0.0, unpitched - advance);
    const double scatter = std::uniform_real_distribution(-1.0, 1.0)(random_) * slack;
    return {std::round(position + scatter), unpitched, unpitched};
  }
  const double spacing = std::max(1.0, mark.period / clampPitch(path.pitch(0)));
  Grain grain = {mark.frame, spacing, std::min(spacing, mark.period)};
  // Less than two periods of a waveform need not average to nothing.
  for (int c = 0; c < source.channels && spacing < mark.period; ++c) {
    grain.bias[c] = meanAround(source, c, grain.centre, grain.width);
  }
  return grain;
}

void Psola::add(const Source& source, const Grain& grain, double age, double slope, Output out,
                int frames) const {
  float samples[kMaxChannels][kMaxRun];
  resample(source, grain.centre + age, 1, {{samples[0], samples[1]}}, frames);
  for (int c = 0; c < source.channels; ++c) {
    if (grain.bias[c] != 0) {
      for (int i = 0; i < frames; ++i) samples[c][i] -= grain.bias[c];
    }
    kernels::addFaded(samples[c], static_cast<float>(1 + age * slope), static_cast<float>(slope),
                      out[c], frames);
  }
}

}  // namespace tactus::stretch
