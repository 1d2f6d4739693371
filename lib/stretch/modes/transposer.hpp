#pragma once

#include "lib/stretch/dsp/buffer.hpp"
#include "lib/stretch/modes/scaler.hpp"

namespace tactus::stretch {

/// Resamples a Scaler's output to the output rate and the path's pitch. The scaler sees the path
/// in its own frames, so it makes up for the change of length. Being last in the chain, the pitch
/// is exact at every instant, however it moves.
class Transposer {
 public:
  explicit Transposer(double outputRate);

  /// Resets the scaler too, at the next block.
  void reset() { started_ = false; }
  void process(Scaler& scaler, const Source& source, const Path& path, Output out, int frames);

 private:
  void start(const Path& path, double step);
  void makeRoom(int channels);

  double outputRate_;
  bool started_ = false;
  StereoBuffer<float> scaled_;
  int filled_ = 0;
  double read_ = 0;  ///< The index in scaled_ of the next output frame.
};

}  // namespace tactus::stretch
