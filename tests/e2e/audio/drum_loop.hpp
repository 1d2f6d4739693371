#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "tests/support/files.hpp"
#include "tests/support/sound.hpp"

namespace tactus::test {

/// A real drum loop, and a way to find its hits in a recording that owes nothing to the engine:
/// each hit's first milliseconds are matched against the recording.
class DrumLoop {
 public:
  static constexpr const char* kFile = "loop_amen.flac";
  static constexpr int kFileRate = 44'100;
  static constexpr int kBeats = 4;

  struct Hit {
    double seconds;  ///< In the file.
    Samples attack;  ///< At the recording's rate.
  };

  /// Takes the sharpest rise in level near each eighth note.
  explicit DrumLoop(int recordingRate) : rate_(recordingRate) {
    const Samples file = readSound(loopPath(kFile)).at(0);
    seconds_ = static_cast<double>(file.size()) / kFileRate;
    for (int eighth = 0; eighth < 2 * kBeats; ++eighth) {
      const double start = sharpestRise(file, eighth * seconds_ / (2 * kBeats));
      Samples attack(std::lround(kAttackSeconds * rate_));
      for (std::size_t i = 0; i < attack.size(); ++i) {
        const double at = (start + static_cast<double>(i) / rate_) * kFileRate;
        const auto whole = static_cast<std::size_t>(at);
        attack[i] = std::lerp(file[whole], file[whole + 1], at - whole);
      }
      hits_.push_back({start, attack});
    }
  }

  double seconds() const { return seconds_; }
  const std::vector<Hit>& hits() const { return hits_; }

  struct Match {
    double seconds = 0;
    double likeness = -1;  ///< A correlation, up to 1.
  };

  /// The best match within 20 ms of `near`.
  Match find(const Hit& hit, const Samples& recording, double near) const {
    const auto part = between(recording, near - kReach, near + kReach + kAttackSeconds, rate_);
    const std::size_t length = hit.attack.size();
    const double scale = length * rms(hit.attack);
    Match best;
    for (std::size_t i = 0; i + length <= part.size(); ++i) {
      const double likeness =
          dot(hit.attack, part.subspan(i)) / (scale * rms(part.subspan(i, length)));
      if (likeness > best.likeness) {
        best = {static_cast<double>(&part[i] - recording.data()) / rate_, likeness};
      }
    }
    return best;
  }

 private:
  static constexpr double kAttackSeconds = 0.008;
  static constexpr double kReach = 0.02;

  static double sharpestRise(const Samples& file, double near) {
    const double step = 0.00025;
    double best = 0;
    double bestRise = 0;
    for (int i = -100; i <= 100; ++i) {
      const double at = near + i * step;
      if (at < 0) continue;
      const double rise = peak(between(file, at, at + 0.002, kFileRate)) /
                          (peak(between(file, at - 0.01, at, kFileRate)) + 0.02);
      if (rise > bestRise) {
        best = at;
        bestRise = rise;
      }
    }
    return best;
  }

  int rate_;
  double seconds_ = 0;
  std::vector<Hit> hits_;
};

}  // namespace tactus::test
