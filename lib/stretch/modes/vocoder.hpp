#pragma once

#include "lib/stretch/dsp/fft.hpp"
#include "lib/stretch/modes/phase_lock.hpp"
#include "lib/stretch/modes/scaler.hpp"

namespace tactus::stretch {

class WindowPlan;

/// A phase vocoder with phase locking.
///
/// Each frame's window is divided out again, and the output is a crossfade from one frame's centre
/// to the next. So frames may differ in size, and only one is ever needed ahead of time. The work
/// on it is done in steps, spread over the blocks before it is heard.
class Vocoder final : public Scaler {
 public:
  Vocoder();

  /// Which window to use where; null for one size throughout. It must outlive the next process().
  void setWindows(const WindowPlan* windows) { windows_ = windows; }

  void reset() override { started_ = false; }
  void process(const Source& source, const Path& path, Output out, int frames) override;

 private:
  /// One frame's place in the source.
  struct Grain {
    const Fft* fft = nullptr;
    Frame centre = 0;
  };

  void start(const Source& source, const Path& path);
  const Fft& fftAt(const Source& source, double position) const;
  Frame positionAt(const Source& source, const Path& path, int frame, int hop) const;
  void work(const Source& source, int played);
  void runStep(const Source& source);
  void plan(const Source& source, const Path& path, int lastCentre);
  void compare(const Source& source, int channel);
  void analyse(const Source& source, int channel);
  void lock(const Source& source);
  void synthesise(int channel);

  /// How much of a step early the work is done, so that voices that start together do not all work
  /// in the same blocks. It does not change the sound.
  double stagger_;
  const WindowPlan* windows_ = nullptr;
  bool started_ = false;

  // The segment being played ends at the centre of last_; the one being made, at that of next_.
  Grain last_;
  Grain next_;
  int length_ = 0;
  int played_ = 0;
  int hop_ = 0;
  int stepsDone_ = 0;
  bool lastIsAnalysed_ = false;

  StereoBuffer<float> playing_;
  StereoBuffer<float> making_;
  StereoBuffer<float> tail_;        ///< The last frame's output, from its centre on.
  StereoBuffer<Complex> spectrum_;  ///< The last frame's output, until the next replaces it.
  Buffer<float> time_;
  Buffer<Complex> scratch_;
  PhaseLock phaseLock_;
  const Complex* turns_ = nullptr;
};

}  // namespace tactus::stretch
