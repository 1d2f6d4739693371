#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "lib/stretch/analysis.hpp"
#include "tests/support/sound.hpp"

/// Signals, maps and measures that the stretchers' tests and their benchmark share.
namespace tactus::stretch::lab {

using test::Samples;

constexpr int kRate = 48000;

/// Audio in one or two channels.
struct Clip {
  std::vector<Samples> channels;
  int rate = kRate;
  std::shared_ptr<const Analysis> analysis = nullptr;

  Source source() const;
  double seconds() const { return static_cast<double>(channels[0].size()) / rate; }
};

Clip analysed(Clip clip);

/// A mono clip in both channels.
Clip stereo(Clip clip);

/// Steady sines, each at `level`.
Clip chord(const std::vector<double>& hertz, double seconds, int rate = kRate, double level = 0.2);
/// The frequencies of notes, in semitones above `root`.
std::vector<double> notes(double root, const std::vector<int>& semitones = {0, 4, 7});

/// Noise and a sine that both decay, struck at even intervals from second 0, over a chord.
struct Hits {
  int count = 64;
  double secondsApart = 0.5;
  double noiseLevel = 0.5;
  double noiseDecay = 0.008;
  double bodyLevel = 0.4;
  double bodyHertz = 180;
  double bodyDecay = 0.04;
  double chordLevel = 0.02;
  int rate = kRate;
};
Clip strike(const Hits& hits);

/// Pulses through one resonance, like a held vowel.
Clip vowel(double hertz, double formantHertz, double seconds);

Clip noise(double seconds, int channels, int rate = kRate);

/// A sound file, converted to `rate` unless that is 0.
Clip load(const std::filesystem::path& path, int rate = 0);

}  // namespace tactus::stretch::lab
