#include "tests/lib/stretch/lab/clip.hpp"

#include <cmath>
#include <complex>
#include <numbers>
#include <random>

#include "lib/audio/file/decoder.hpp"
#include "lib/stretch/dsp/sinc.hpp"

namespace tactus::stretch::lab {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;

}  // namespace

Source Clip::source() const {
  Source source;
  source.channels = static_cast<int>(channels.size());
  for (int c = 0; c < source.channels; ++c) source.channel[c] = channels[c].data();
  source.frames = std::ssize(channels[0]);
  source.sampleRate = rate;
  source.analysis = analysis.get();
  return source;
}

Clip analysed(Clip clip) {
  clip.analysis = analyse(clip.source());
  return clip;
}

Clip stereo(Clip clip) {
  clip.channels.resize(2, Samples(clip.channels[0]));
  return clip;
}

Clip chord(const std::vector<double>& hertz, double seconds, int rate, double level) {
  Samples sound(std::lround(seconds * rate));
  for (const double partial : hertz) {
    const std::complex<double> step = std::polar(1.0, kTurn * partial / rate);
    std::complex<double> phasor = level;
    for (float& sample : sound) {
      sample += static_cast<float>(phasor.imag());
      phasor *= step;
    }
  }
  return {{sound}, rate};
}

std::vector<double> notes(double root, const std::vector<int>& semitones) {
  std::vector<double> hertz;
  hertz.reserve(semitones.size());
  for (const int step : semitones) hertz.push_back(root * std::exp2(step / 12.0));
  return hertz;
}

Clip strike(const Hits& hits) {
  Clip clip = chord(notes(220), hits.count * hits.secondsApart, hits.rate, hits.chordLevel);
  Samples& sound = clip.channels[0];
  std::mt19937 random(1);
  std::normal_distribution<double> gaussian;
  const auto length =
      static_cast<size_t>(12 * std::max(hits.noiseDecay, hits.bodyDecay) * hits.rate);
  for (int hit = 0; hit < hits.count; ++hit) {
    const auto start = static_cast<size_t>(std::lround(hit * hits.secondsApart * hits.rate));
    for (size_t i = 0; i < length && start + i < sound.size(); ++i) {
      const double t = static_cast<double>(i) / hits.rate;
      sound[start + i] += static_cast<float>(
          hits.noiseLevel * gaussian(random) * std::exp(-t / hits.noiseDecay) +
          hits.bodyLevel * std::sin(kTurn * hits.bodyHertz * t) * std::exp(-t / hits.bodyDecay));
    }
  }
  return clip;
}

Clip vowel(double hertz, double formantHertz, double seconds) {
  constexpr double kHalfWidthHertz = 150;
  Clip clip = chord({}, seconds);
  for (int harmonic = 1; harmonic * hertz < 4 * formantHertz; ++harmonic) {
    const std::complex<double> step = std::polar(1.0, kTurn * harmonic * hertz / kRate);
    auto phasor =
        0.1 / std::complex<double>(1, (harmonic * hertz - formantHertz) / kHalfWidthHertz);
    for (float& sample : clip.channels[0]) {
      sample += static_cast<float>(phasor.real());
      phasor *= step;
    }
  }
  return clip;
}

Clip noise(double seconds, int channels, int rate) {
  std::minstd_rand random(1);
  std::uniform_real_distribution<float> uniform(-0.3f, 0.3f);
  Clip clip = {std::vector(channels, Samples(std::lround(seconds * rate))), rate};
  for (Samples& channel : clip.channels) {
    for (float& sample : channel) sample = uniform(random);
  }
  return clip;
}

Clip load(const std::filesystem::path& path, int rate) {
  audio::DecodedAudio decoded = audio::decodeAudio(audio::InputFile(path));
  Clip clip = {std::move(decoded.samples), decoded.info.rate};
  if (rate == 0 || rate == clip.rate) return clip;
  const auto frames = static_cast<int>(clip.seconds() * rate);
  Clip converted = {std::vector(clip.channels.size(), Samples(frames)), rate};
  resample(clip.source(), 0, static_cast<double>(clip.rate) / rate,
           {{converted.channels.front().data(), converted.channels.back().data()}}, frames);
  return converted;
}

}  // namespace tactus::stretch::lab
