#include "tests/lib/stretch/lab/render.hpp"

#include <algorithm>
#include <cmath>

#include "lib/stretch/voice.hpp"

namespace tactus::stretch::lab {
namespace {

constexpr double kClipBpm = 120;
constexpr double kClipBeatSeconds = 60 / kClipBpm;

/// A rising function that runs at two slopes in turn, and at the first before 0.
double zigzag(double x, double firstRun, double firstRise, double secondRun, double secondRise) {
  const double cycles = std::max(0.0, std::floor(x / (firstRun + secondRun)));
  const double into = x - cycles * (firstRun + secondRun);
  return cycles * (firstRise + secondRise) + std::min(into, firstRun) * firstRise / firstRun +
         std::max(into - firstRun, 0.0) * secondRise / secondRun;
}

}  // namespace

Map steady(double speed) {
  return {[=](double t) { return t * speed; }, [=](double s) { return s / speed; }};
}

Map ramp(double fromBpm, double toBpm, double beats) {
  const double slope = (toBpm - fromBpm) / beats;
  return {
      [=](double t) { return kClipBeatSeconds * fromBpm * std::expm1(slope * t / 60) / slope; },
      [=](double s) { return 60 / slope * std::log1p(slope * s / kClipBeatSeconds / fromBpm); }};
}

Map steps(double firstBpm, double secondBpm, double beatsEach) {
  const double first = beatsEach * 60 / firstBpm;
  const double second = beatsEach * 60 / secondBpm;
  const double each = beatsEach * kClipBeatSeconds;
  return {[=](double t) { return zigzag(t, first, each, second, each); },
          [=](double s) { return zigzag(s, each, first, each, second); }};
}

Pitch semitones(double count) {
  return [ratio = std::exp2(count / 12)](double) { return ratio; };
}

Clip blank(double seconds) { return {std::vector(2, Samples(std::lround(seconds * kRate)))}; }

Clip render(const Source& source, const Take& take) {
  const double length = static_cast<double>(source.frames) / source.sampleRate;
  Clip out = blank(take.seconds > 0 ? take.seconds : take.map.toOutput(length));
  const long frames = std::ssize(out.channels[0]);
  Voice voice(kRate, take.mode);
  for (long first = std::lround(take.joinAt * kRate); first < frames; first += take.block) {
    voice.process(source, MapPath(take.map, take.pitch, source.sampleRate, first),
                  &out.channels[0][first], &out.channels[1][first],
                  static_cast<int>(std::min<long>(take.block, frames - first)));
  }
  return out;
}

}  // namespace tactus::stretch::lab
