#pragma once

#include "lib/stretch/stretcher.hpp"

namespace tactus {
namespace stretch {

/// The cheapest stretcher: resampling for length, then a two-pointer ring buffer for pitch.
///
/// The ring would only ever hold the stretch of source around the path, so the source itself serves
/// as the ring: the path is the write pointer, and the two read pointers, half a ring apart, move
/// at the pitch. Each fades out as it nears the ring's end, where it wraps. Nothing is allocated.
class Ring final : public Stretcher {
 public:
  explicit Ring(double outputRate) : outputRate_(outputRate) {}

  void reset() override { started_ = false; }
  void process(const Source& source, const Path& path, float* left, float* right,
               int frames) override;

 private:
  void playAtSpeed(const Source& source, double position, double speed, double step, float* left,
                   float* right, int frames);

  double outputRate_;
  bool started_ = false;
  double pointer_ = 0;  ///< The read pointer that is ahead of the path, in source frames.
};

}  // namespace stretch
}  // namespace tactus
