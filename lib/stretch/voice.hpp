#pragma once

#include <memory>

#include "lib/stretch/mode.hpp"
#include "lib/stretch/stretcher.hpp"

namespace tactus::stretch {

/// A stretcher that holds every mode. It crossfades by itself when the mode changes, or the
/// source's analysis arrives, or its loop moves. Build it off the audio thread; it holds
/// 1.2 MB.
class Voice final : public Stretcher {
 public:
  explicit Voice(double outputRate, Mode mode = Mode::kAuto);
  ~Voice() override;

  /// Takes effect in the next block. `repitch` ignores the path's pitch.
  void setMode(Mode mode);

  /// A reset without a click. Give it the source and path that were playing, as they would have
  /// been for the next block: their next few milliseconds fade out under whatever plays next.
  void jump(const Source& oldSource, const Path& oldPath);

  void reset() override;
  void process(const Source& source, const Path& path, float* left, float* right,
               int frames) override;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace tactus::stretch
