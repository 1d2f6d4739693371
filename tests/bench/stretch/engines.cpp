#include "tests/bench/stretch/engines.hpp"

#include <algorithm>

#include <rubberband/RubberBandStretcher.h>
#include <soundtouch/SoundTouch.h>

#include "lib/stretch/voice.hpp"

namespace tactus::stretch::lab {
namespace {

using RubberBand::RubberBandStretcher;

class OurPlayer final : public Player {
 public:
  OurPlayer(const Clip& clip, const Map& map, Mode mode, double pitchSemitones)
      : source_(clip.source()), map_(map), pitch_(semitones(pitchSemitones)), voice_(kRate, mode) {}

  void nextBlock(float* left, float* right) override {
    voice_.process(source_, MapPath(map_, pitch_, source_.sampleRate, played_), left, right,
                   kBlock);
    played_ += kBlock;
  }

 private:
  Source source_;
  const Map& map_;
  Pitch pitch_;
  Voice voice_;
  long played_ = 0;
};

/// Output length over source length, around a source frame.
double ratioAt(const Map& map, long frame) {
  constexpr double kSpan = 0.001;
  const double second = static_cast<double>(std::max(frame, 0L)) / kRate;
  return (map.toOutput(second + kSpan) - map.toOutput(second)) / kSpan;
}

class RubberBandPlayer final : public Player {
 public:
  RubberBandPlayer(const Clip& clip, const Map& map, int engine)
      : source_(clip.source()),
        map_(map),
        stretcher_(kRate, 2, RubberBandStretcher::OptionProcessRealTime | engine, ratioAt(map, 0)),
        pad_(static_cast<long>(stretcher_.getPreferredStartPad())),
        fed_(-pad_) {
    float unwanted[2][kBlock];
    for (auto delay = static_cast<int>(stretcher_.getStartDelay()); delay > 0; delay -= kBlock) {
      retrieve(unwanted[0], unwanted[1], std::min(delay, kBlock));
    }
  }

  void nextBlock(float* left, float* right) override { retrieve(left, right, kBlock); }

 private:
  void retrieve(float* left, float* right, int frames) {
    while (stretcher_.available() < frames) {
      float scratch[2][kBlock];
      const float* in[] = {source_.view(0, fed_, kBlock, scratch[0]),
                           source_.view(1, fed_, kBlock, scratch[1])};
      stretcher_.setTimeRatio(ratioAt(map_, fed_ - pad_));
      stretcher_.process(in, kBlock, false);
      fed_ += kBlock;
    }
    float* out[] = {left, right};
    stretcher_.retrieve(out, frames);
  }

  Source source_;
  const Map& map_;
  RubberBandStretcher stretcher_;
  long pad_;
  long fed_;
};

class SoundTouchPlayer final : public Player {
 public:
  SoundTouchPlayer(const Clip& clip, const Map& map) : source_(clip.source()), map_(map) {
    stretcher_.setSampleRate(kRate);
    stretcher_.setChannels(2);
  }

  void nextBlock(float* left, float* right) override {
    float interleaved[kBlock][2];
    while (stretcher_.numSamples() < kBlock) {
      for (int c = 0; c < 2; ++c) {
        const float* in = source_.view(c, fed_, kBlock, left);
        for (int i = 0; i < kBlock; ++i) interleaved[i][c] = in[i];
      }
      const double tempo = 1 / ratioAt(map_, fed_ - stretcher_.numUnprocessedSamples());
      if (std::abs(tempo - tempo_) > 1e-9) stretcher_.setTempo(tempo_ = tempo);
      stretcher_.putSamples(interleaved[0], kBlock);
      fed_ += kBlock;
    }
    stretcher_.receiveSamples(interleaved[0], kBlock);
    for (int i = 0; i < kBlock; ++i) {
      left[i] = interleaved[i][0];
      right[i] = interleaved[i][1];
    }
  }

 private:
  Source source_;
  const Map& map_;
  soundtouch::SoundTouch stretcher_;
  double tempo_ = 0;
  long fed_ = 0;
};

template <typename Kind, typename... Options>
Engine engineOf(const char* name, Options... options) {
  return {name, [=](const Clip& clip, const Map& map) {
            return std::make_unique<Kind>(clip, map, options...);
          }};
}

}  // namespace

Clip Engine::render(const Clip& clip, const Map& map) const {
  Clip out = blank(map.toOutput(clip.seconds()));
  const auto player = open(clip, map);
  for (size_t first = 0; first + kBlock <= out.channels[0].size(); first += kBlock) {
    player->nextBlock(&out.channels[0][first], &out.channels[1][first]);
  }
  return out;
}

Engine ourEngine(Mode mode, double pitchSemitones) {
  return engineOf<OurPlayer>(nameOf(mode), mode, pitchSemitones);
}

std::vector<Engine> allEngines() {
  std::vector<Engine> engines;
  for (const Mode mode : kModes) engines.push_back(ourEngine(mode));
  engines.push_back(
      engineOf<RubberBandPlayer>("Rubber Band R2", RubberBandStretcher::OptionEngineFaster));
  engines.push_back(
      engineOf<RubberBandPlayer>("Rubber Band R3", RubberBandStretcher::OptionEngineFiner));
  engines.push_back(engineOf<SoundTouchPlayer>("SoundTouch"));
  return engines;
}

}  // namespace tactus::stretch::lab
