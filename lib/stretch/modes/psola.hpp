#pragma once

#include <random>

#include "lib/stretch/modes/scaler.hpp"

namespace tactus::stretch {

/// Pitch-synchronous overlap-add. Each grain is the source around one pitch mark, as it is, so the
/// formants stay; the pitch is how often grains come. Unpitched sound is only stretched.
class Psola final : public Scaler {
 public:
  void reset() override { started_ = false; }
  void process(const Source& source, const Path& path, Output out, int frames) override;
  bool shiftsPitch() const override { return true; }

 private:
  struct Grain {
    double centre = 0;   ///< In the source.
    double spacing = 0;  ///< Frames until the next grain's centre.
    double width = 0;  ///< Frames that it lasts after its centre, and the next one before its own.
    float bias[kMaxChannels] = {};  ///< Its mean, to be taken out.
  };

  Grain grainAt(const Source& source, const Path& path, double frame);
  void add(const Source& source, const Grain& grain, double age, double slope, Output out,
           int frames) const;

  bool started_ = false;
  Grain fading_;
  Grain rising_;
  double age_ = 0;  ///< Frames since the fading grain's centre.
  std::minstd_rand random_;
};

}  // namespace tactus::stretch
