#include "lib/stretch/modes/vocoder.hpp"

#include <algorithm>
#include <cmath>

#include "lib/stretch/analysis/attacks.hpp"
#include "lib/stretch/analysis/window_plan.hpp"
#include "lib/stretch/modes/anchors.hpp"

namespace tactus::stretch {
namespace {

constexpr double kUsualWindowSeconds = 0.085;
constexpr int kHopsPerWindow = 4;
constexpr int kMaxHop = Fft::kMaxSize / kHopsPerWindow;

// After a reset the source plays as it is for this long, while the first frame is made.
constexpr double kRunInSeconds = 0.015;

constexpr double kLongestHoldSeconds = 0.09;

int hopOf(const Fft& fft) { return fft.size() / kHopsPerWindow; }

/// Steps are: compare each channel, analyse each, lock, and synthesise each.
int stepsFor(const Source& source) { return 3 * source.channels + 1; }

/// A fraction that differs from one object to the next, by Fibonacci hashing.
double scatter(const void* object) {
  constexpr std::uint64_t kGoldenFraction = 0x9E3779B97F4A7C15;
  return std::ldexp(reinterpret_cast<std::uintptr_t>(object) * kGoldenFraction, -64);
}

}  // namespace

Vocoder::Vocoder()
    : stagger_(scatter(this)),
      playing_(kMaxHop),
      making_(kMaxHop),
      tail_(kMaxHop),
      spectrum_(Fft::kMaxSize / 2 + 1),
      time_(Fft::kMaxSize),
      scratch_(Fft::kMaxSize / 2 + 1) {
  Fft::ofSize(Fft::kMaxSize);  // Plans the transforms now, off the audio thread.
}

void Vocoder::process(const Source& source, const Path& path, Output out, int frames) {
  if (!started_) start(source, path);
  for (int done = 0; done < frames;) {
    const int run = std::min(frames - done, length_ - played_);
    if (played_ == 0) plan(source, path, done + length_);
    work(source, played_ + run);
    for (int c = 0; c < source.channels; ++c)
      std::copy_n(playing_[c] + played_, run, out[c] + done);
    played_ += run;
    done += run;
    if (played_ < length_) continue;
    std::swap(playing_, making_);
    last_ = next_;
    lastIsAnalysed_ = true;
    length_ = hop_;
    played_ = stepsDone_ = 0;
  }
}

void Vocoder::start(const Source& source, const Path& path) {
  // A long first frame would be too much work for the run-in.
  const Fft& fft =
      Fft::ofSize(std::min(fftAt(source, path.position(0)).size(),
                           Fft::lasting(kUsualWindowSeconds, source.sampleRate).size()));
  const Frame first = positionAt(source, path, 0, hopOf(fft));
  length_ = std::min(framesIn(source, kRunInSeconds), kMaxHop);
  last_ = {&fft, first + length_};
  for (int c = 0; c < source.channels; ++c) {
    source.read(c, first, length_, playing_[c]);
    source.read(c, last_.centre, hopOf(fft), tail_[c]);
  }
  played_ = stepsDone_ = 0;
  lastIsAnalysed_ = false;
  started_ = true;
}

const Fft& Vocoder::fftAt(const Source& source, double position) const {
  if (!windows_) return Fft::lasting(kUsualWindowSeconds, source.sampleRate);
  return Fft::ofSize(windows_->sizeAt(source, floorFrame(position)));
}

/// Holds last long enough for a frame to fall on each side of the anchor, and for its attack to
/// end. The one after it goes by the anchor's own window, so that it cannot resume once it is over.
Frame Vocoder::positionAt(const Source& source, const Path& path, int frame, int hop) const {
  const double position = path.position(frame);
  const Frame anchor = anchorsAround(source, floorFrame(position)).last;
  const double anchorHop = hopOf(fftAt(source, static_cast<double>(anchor)));
  // Slow frames overlap in the source, and would reach back into the attack again and again.
  const double overlap = std::max(0.0, 1 - (path.position(frame + hop) - position) / hop);
  const double after = std::max(anchorHop, framesIn(source, kAttackSeconds) + overlap * anchorHop);
  const double longest = framesIn(source, kLongestHoldSeconds);
  const Hold hold = {std::min<double>(hop, longest), std::min(after, longest)};
  return nearestFrame(heldPosition(source, path, frame, hold));
}

/// Does the steps that are due once `played` frames of the segment have been.
void Vocoder::work(const Source& source, int played) {
  const int due = stepsFor(source) * played + static_cast<int>(stagger_ * (length_ - 1));
  for (; stepsDone_ < due / length_; ++stepsDone_) runStep(source);
}

void Vocoder::runStep(const Source& source) {
  const int channels = source.channels;
  if (stepsDone_ < channels) {
    compare(source, stepsDone_);
  } else if (stepsDone_ < 2 * channels) {
    analyse(source, stepsDone_ - channels);
  } else if (stepsDone_ == 2 * channels) {
    lock(source);
  } else {
    synthesise(stepsDone_ - 2 * channels - 1);
  }
}

/// Chooses the next frame. `lastCentre` is the frame of this block at which last_ is centred.
void Vocoder::plan(const Source& source, const Path& path, int lastCentre) {
  const int lastSize = last_.fft->size();
  const int wanted = fftAt(source, path.position(lastCentre + hopOf(*last_.fft))).size();
  next_.fft = &Fft::ofSize(std::clamp(wanted, lastSize / 2, lastSize * 2));
  hop_ = std::min(hopOf(*last_.fft), hopOf(*next_.fft));
  next_.centre = positionAt(source, path, lastCentre + hop_, hop_);
  phaseLock_.begin(last_.fft->bins(), next_.fft->bins());
}

void Vocoder::compare(const Source& source, int channel) {
  const Fft& fft = *last_.fft;
  if (!lastIsAnalysed_)
    fft.analyse(source, channel, last_.centre, time_.data(), spectrum_[channel]);
  fft.analyse(source, channel, next_.centre - hop_, time_.data(), scratch_.data());
  phaseLock_.addReference(spectrum_[channel], scratch_.data());
}

void Vocoder::analyse(const Source& source, int channel) {
  next_.fft->analyse(source, channel, next_.centre, time_.data(), spectrum_[channel]);
  phaseLock_.addFrame(spectrum_[channel]);
}

void Vocoder::lock(const Source& source) {
  const Anchors anchors = anchorsAround(source, next_.centre);
  const bool inStep = std::abs(next_.centre - last_.centre - hop_) <= 1;
  // Past the first frame after an anchor, the source's phase is right only while the hold lasts.
  const bool inAttack =
      last_.centre < anchors.last ||
      (inStep && next_.centre - anchors.last < hop_ + framesIn(source, kAttackSeconds));
  const bool nearAnchor = inAttack || anchors.next - next_.centre < next_.fft->size() / 2;
  turns_ = phaseLock_.solve({.nearAnchor = nearAnchor, .unstretched = inStep && !nearAnchor});
}

void Vocoder::synthesise(int channel) {
  const Fft& fft = *next_.fft;
  kernels::rotate(spectrum_[channel], turns_, scratch_.data(), fft.bins());
  fft.inverse(scratch_.data(), time_.data());

  const int quarter = fft.size() / 4;
  const float* centre = time_.data() + 2 * quarter;
  const float* unwindow = fft.unwindow() + quarter;
  kernels::multiply(centre - hop_, unwindow - hop_, making_[channel], hop_);
  kernels::crossfade(tail_[channel], 0, 1.0f / static_cast<float>(hop_), 1, making_[channel], hop_);
  kernels::multiply(centre, unwindow, tail_[channel], hopOf(fft));
}

}  // namespace tactus::stretch
