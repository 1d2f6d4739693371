#include "server/http/outline.hpp"

#include <algorithm>
#include <array>
#include <climits>
#include <cmath>
#include <cstdint>
#include <vector>

#include "lib/audio/file/decoder.hpp"

namespace tactus::server::http {
namespace {

constexpr std::size_t kMaxRuns = std::size_t{1} << 19;
constexpr std::size_t kShortestRun = 16;

struct Extremes {
  float low = 0;
  float high = 0;

  void include(Extremes other) {
    low = std::min(low, other.low);
    high = std::max(high, other.high);
  }
};

class Outline {
 public:
  void add(std::span<const float> samples, int channels) {
    while (!samples.empty()) {
      if (room_ == 0) startRun(channels);
      const std::size_t count = std::min(room_, samples.size());
      Extremes run = runs_.back();
      for (const float sample : samples.first(count)) run.include({sample, sample});
      runs_.back() = run;
      room_ -= count;
      samples = samples.subspan(count);
    }
  }

  std::string bytes(int rate) const {
    constexpr std::size_t kVersion = 1;
    constexpr std::size_t kEightBits = 1;
    const auto scaled = [](float sample) {
      return static_cast<char>(std::lrint(std::clamp(sample, -1.0F, 1.0F) * INT8_MAX));
    };
    std::string out;
    for (const std::size_t word :
         {kVersion, kEightBits, static_cast<std::size_t>(rate), runFrames_, runs_.size()}) {
      for (std::size_t byte = 0; byte < sizeof(std::int32_t); ++byte) {
        out += static_cast<char>(word >> (CHAR_BIT * byte));
      }
    }
    for (const auto& [low, high] : runs_) out.append({scaled(low), scaled(high)});
    return out;
  }

 private:
  void startRun(int channels) {
    if (runs_.size() == kMaxRuns) {
      for (std::size_t i = 0; i < kMaxRuns / 2; ++i) {
        runs_[i] = runs_[2 * i];
        runs_[i].include(runs_[2 * i + 1]);
      }
      runs_.resize(kMaxRuns / 2);
      runFrames_ *= 2;
    }
    runs_.emplace_back();
    room_ = runFrames_ * channels;
  }

  std::vector<Extremes> runs_;
  std::size_t runFrames_ = kShortestRun;
  std::size_t room_ = 0;  ///< Samples that the last run still takes.
};

}  // namespace

std::string outlineOf(const audio::InputFile& file) {
  Outline outline;
  const auto add = [&](std::span<const float> samples, int channels) {
    outline.add(samples, channels);
  };
  return outline.bytes(audio::scanAudio(file, add).rate);
}

}  // namespace tactus::server::http
