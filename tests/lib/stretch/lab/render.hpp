#pragma once

#include <functional>

#include "lib/stretch/mode.hpp"
#include "lib/stretch/stretcher.hpp"
#include "tests/lib/stretch/lab/clip.hpp"

namespace tactus::stretch::lab {

constexpr int kBlock = 128;

/// Output seconds to source seconds, and back.
struct Map {
  std::function<double(double)> toSource;
  std::function<double(double)> toOutput;
};

Map steady(double speed);

/// These play a clip that was made at 120 BPM.
Map ramp(double fromBpm, double toBpm, double beats);
Map steps(double firstBpm, double secondBpm, double beatsEach);

/// A pitch ratio for each output second.
using Pitch = std::function<double(double)>;
Pitch semitones(double count);

/// The path of the block that starts at output frame `first`.
class MapPath final : public Path {
 public:
  MapPath(const Map& map, const Pitch& pitch, double sourceRate, long first)
      : map_(map), pitch_(pitch), sourceRate_(sourceRate), first_(static_cast<double>(first)) {}

  double position(double frame) const override {
    return sourceRate_ * map_.toSource((first_ + frame) / kRate);
  }
  double pitch(double frame) const override { return pitch_((first_ + frame) / kRate); }

 private:
  const Map& map_;
  const Pitch& pitch_;
  double sourceRate_;
  double first_;
};

/// One performance of a source, at kRate.
struct Take {
  Mode mode = Mode::kAuto;
  Map map = steady(1);
  Pitch pitch = semitones(0);
  double seconds = 0;  ///< 0 for as long as the source lasts.
  double joinAt = 0;   ///< Silence until this second.
  int block = kBlock;
};

Clip render(const Source& source, const Take& take);

/// Stereo silence at kRate, to render into.
Clip blank(double seconds);

}  // namespace tactus::stretch::lab
