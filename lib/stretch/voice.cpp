#include "lib/stretch/voice.hpp"

#include <algorithm>
#include <optional>

#include "lib/stretch/dsp/crossfade.hpp"
#include "lib/stretch/modes/anchors.hpp"
#include "lib/stretch/modes/hybrid.hpp"
#include "lib/stretch/modes/psola.hpp"
#include "lib/stretch/modes/repitch.hpp"
#include "lib/stretch/modes/splicer.hpp"
#include "lib/stretch/modes/transposer.hpp"
#include "lib/stretch/modes/vocoder.hpp"
#include "lib/stretch/ring.hpp"

namespace tactus::stretch {
namespace {

constexpr double kChangeSeconds = 0.02;
constexpr double kJumpSeconds = 0.005;

/// The mode that stands in for one that cannot do without the analysis.
Mode playableMode(Mode mode, const Source& source) {
  if (source.analysis) return mode;
  if (mode == Mode::kAuto) return Mode::kVocoder;
  return mode == Mode::kPsola ? Mode::kWsola : mode;
}

bool sameAudio(const Source& a, const Source& b) {
  return a.channel[0] == b.channel[0] && a.channels == b.channels && a.frames == b.frames &&
         a.sampleRate == b.sampleRate;
}

bool sameLoop(const Source& a, const Source& b) {
  return a.loopStart == b.loopStart && a.loopEnd == b.loopEnd;
}

/// Whether an attack comes in the next `frames`.
bool startsOnAttack(const Source& source, const Path& path, double frames) {
  const Frame first = floorFrame(path.position(-frames / 4));
  const auto last = floorFrame(path.position(frames));
  return (first <= 0 && last >= 0) || anchorsAround(source, first).next <= last;
}

}  // namespace

class Voice::Impl {
 public:
  Impl(double outputRate, Mode mode)
      : outputRate_(outputRate), wanted_(mode), ring_(outputRate), transposer_(outputRate) {}

  void setMode(Mode mode) { wanted_ = mode; }

  void reset() {
    playing_.reset();
    crossfade_.cancel();
    jumped_ = false;
  }

  void jump(const Source& oldSource, const Path& oldPath) {
    if (!playing_ || !sameAudio(playing_->source, oldSource)) return;
    fadeOut(oldSource, oldPath, kJumpSeconds);
    jumped_ = true;
  }

  void process(const Source& source, const Path& path, Output out, int frames) {
    if (frames <= 0) return;
    const Mode mode = playableMode(wanted_, source);
    if (playing_) noticeChanges(mode, source, path);
    if (!playing_) {
      ring_.reset();
      transposer_.reset();
    }
    if (jumped_ && startsOnAttack(source, path, kJumpSeconds * outputRate_)) {
      crossfade_.skipFadeIn();
    }
    jumped_ = false;
    render(mode, source, path, out, frames);
    crossfade_.apply(kMaxChannels, out, frames);

    const double end = path.position(frames);
    playing_.emplace(mode, source, end, (end - path.position(0)) / frames);
  }

 private:
  /// How the last block ended. The source's pointers are only ever compared.
  struct Playing {
    Playing(Mode playedMode, const Source& played, double position, double speed)
        : mode(playedMode), source(played), end(position), endSpeed(speed) {}

    Mode mode;
    Source source;
    double end;
    double endSpeed;
  };

  void noticeChanges(Mode mode, const Source& source, const Path& path) {
    const Source& old = playing_->source;
    if (!sameAudio(old, source)) {
      playing_.reset();
    } else if (!sameLoop(old, source)) {
      // The new path may count its passes afresh.
      fadeOut(source, StraightPath(playing_->end, playing_->endSpeed, path.pitch(0)), kJumpSeconds);
    } else if (mode != playing_->mode || (old.analysis != source.analysis && mode != Mode::kRing)) {
      fadeOut(source, path, kChangeSeconds);
    }
  }

  /// Hands what is playing over to the crossfade. `audio` is the same audio, and alive.
  void fadeOut(const Source& audio, const Path& path, double seconds) {
    Source old = playing_->source;
    if (old.analysis && old.analysis != audio.analysis) old.analysis = audio.analysis;
    const Mode mode = playableMode(playing_->mode, old);
    crossfade_.start(kMaxChannels, static_cast<int>(seconds * outputRate_), 1,
                     [&](Output out, int frames) { render(mode, old, path, out, frames); });
    playing_.reset();
  }

  void render(Mode mode, const Source& source, const Path& path, Output out, int frames) {
    if (mode == Mode::kRing) return ring_.process(source, path, out[0], out[1], frames);
    if (mode == Mode::kRepitch) {
      repitch(source, path, out, frames);
    } else {
      transposer_.process(scalerFor(mode), source, path, out, frames);
    }
    if (source.channels == 1) std::copy_n(out[0], frames, out[1]);
  }

  Scaler& scalerFor(Mode mode) {
    switch (mode) {
      case Mode::kAuto:
        return hybrid_;
      case Mode::kPsola:
        return psola_;
      case Mode::kVocoder:
        vocoder_.setWindows(nullptr);
        return vocoder_;
      default:
        splicer_.setStyle(mode == Mode::kBeats ? Splicer::Style::kBeats : Splicer::Style::kWsola);
        return splicer_;
    }
  }

  double outputRate_;
  Mode wanted_;
  std::optional<Playing> playing_;
  bool jumped_ = false;
  Crossfade crossfade_;

  Ring ring_;
  Transposer transposer_;
  Splicer splicer_;
  Psola psola_;
  Vocoder vocoder_;
  Hybrid hybrid_{vocoder_};
};

Voice::Voice(double outputRate, Mode mode) : impl_(std::make_unique<Impl>(outputRate, mode)) {}

Voice::~Voice() = default;

void Voice::setMode(Mode mode) { impl_->setMode(mode); }

void Voice::jump(const Source& oldSource, const Path& oldPath) { impl_->jump(oldSource, oldPath); }

void Voice::reset() { impl_->reset(); }

void Voice::process(const Source& source, const Path& path, float* left, float* right, int frames) {
  impl_->process(source, path, {{left, right}}, frames);
}

}  // namespace tactus::stretch
