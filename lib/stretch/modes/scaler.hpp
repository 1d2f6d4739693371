#pragma once

#include "lib/stretch/dsp/frames.hpp"
#include "lib/stretch/stretcher.hpp"

namespace tactus::stretch {

/// A stretcher that writes at the source's own sample rate and pitch, and only the channels that
/// the source has: a Transposer does the rest. Between resets it is given one source and one loop.
class Scaler {
 public:
  virtual void reset() = 0;
  virtual void process(const Source& source, const Path& path, Output out, int frames) = 0;

  /// Whether it follows the path's pitch by itself.
  virtual bool shiftsPitch() const { return false; }

 protected:
  ~Scaler() = default;
};

}  // namespace tactus::stretch
