#include "tests/support/sound.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <random>
#include <stdexcept>

#include <sndfile.hh>

namespace tactus::test {
namespace {

constexpr double kTwoPi = 2 * std::numbers::pi;
constexpr float kQuiet = 0.02F;

}  // namespace

Samples tone(double hertz, double seconds, int rate, float level) {
  Samples sound(std::lround(seconds * rate));
  for (std::size_t i = 0; i < sound.size(); ++i) {
    sound[i] = level * std::cos(kTwoPi * hertz * i / rate);
  }
  return sound;
}

Samples hits(int count, double secondsApart, int rate) {
  Samples sound(std::lround(count * secondsApart * rate));
  for (int hit = 0; hit < count; ++hit) {
    std::minstd_rand random(1);
    std::uniform_real_distribution<double> noise(-1, 1);
    const std::size_t start = std::lround(hit * secondsApart * rate);
    for (std::size_t i = start; i < sound.size() && i < start + rate / 4; ++i) {
      const double t = static_cast<double>(i - start) / rate;
      sound[i] += 0.2 * noise(random) * std::exp(-t / 0.008) +
                  0.6 * std::cos(kTwoPi * 180 * t) * std::exp(-t / 0.02);
    }
  }
  return sound;
}

void writeSound(const std::filesystem::path& path, const std::vector<Samples>& channels, int rate,
                int format) {
  SndfileHandle file(path.string(), SFM_WRITE, format, static_cast<int>(channels.size()), rate);
  if (file.error() != 0) throw std::runtime_error(path.string() + ": " + file.strError());
  Samples interleaved;
  for (std::size_t frame = 0; frame < channels[0].size(); ++frame) {
    for (const Samples& channel : channels) interleaved.push_back(channel[frame]);
  }
  file.write(interleaved.data(), static_cast<sf_count_t>(interleaved.size()));
}

std::vector<Samples> readSound(const std::filesystem::path& path) {
  SndfileHandle file(path.string());
  if (file.error() != 0) throw std::runtime_error(path.string() + ": " + file.strError());
  Samples interleaved(file.frames() * file.channels());
  file.readf(interleaved.data(), file.frames());
  std::vector<Samples> channels(file.channels());
  for (std::size_t i = 0; i < interleaved.size(); ++i) {
    channels[i % channels.size()].push_back(interleaved[i]);
  }
  return channels;
}

std::span<const float> between(std::span<const float> sound, double from, double to, int rate) {
  const auto frame = [&](double seconds) {
    return std::clamp<long>(std::lround(seconds * rate), 0, std::ssize(sound));
  };
  return sound.subspan(frame(from), frame(to) - frame(from));
}

float peak(std::span<const float> sound) {
  float most = 0;
  for (const float sample : sound) {
    if (std::isnan(sample)) return sample;  // Fails every comparison.
    most = std::max(most, std::abs(sample));
  }
  return most;
}

double rms(std::span<const float> sound) { return std::sqrt(dot(sound, sound) / sound.size()); }

double dot(std::span<const float> a, std::span<const float> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

float sharpestCorner(std::span<const float> sound) {
  Samples corners;
  for (std::size_t i = 2; i < sound.size(); ++i) {
    corners.push_back(sound[i] - 2 * sound[i - 1] + sound[i - 2]);
  }
  return peak(corners);
}

double frequency(std::span<const float> sound, int rate) {
  std::vector<double> rises;
  for (std::size_t i = 1; i < sound.size(); ++i) {
    if (sound[i - 1] < 0 && sound[i] >= 0) {
      rises.push_back(static_cast<double>(i) - sound[i] / (sound[i] - sound[i - 1]));
    }
  }
  return rises.size() < 2 ? 0 : rate * (rises.size() - 1.0) / (rises.back() - rises.front());
}

std::optional<double> onsetNear(std::span<const float> sound, double near, int rate, double reach) {
  const auto part = between(sound, near - reach, near + reach, rate);
  const float most = peak(part);
  if (!(most > kQuiet)) return std::nullopt;
  const auto first = std::ranges::find_if(part, [&](float x) { return std::abs(x) > most / 4; });
  return static_cast<double>(&*first - sound.data()) / rate;
}

}  // namespace tactus::test
