#pragma once

#include <array>

#include "lib/stretch/modes/scaler.hpp"
#include "lib/stretch/modes/vocoder.hpp"

namespace tactus::stretch {

/// The `auto` mode. The analysis has taken the attacks out of the clip. What remains goes through
/// the vocoder, with the window that suits each passage, and each attack is added back unstretched,
/// on the frame where the path crosses it. It needs the source's analysis.
class Hybrid final : public Scaler {
 public:
  explicit Hybrid(Vocoder& vocoder) : vocoder_(vocoder) {}

  void reset() override;
  void process(const Source& source, const Path& path, Output out, int frames) override;

 private:
  /// An attack that is sounding, in source positions.
  struct Attack {
    Frame start = 0;
    Frame end = 0;
    Frame head = 0;  ///< What the block's first frame plays.
  };

  void launchDueAttacks(const Source& source, const Path& path, int frames);
  static void add(const Attack& attack, const Source& source, const Source& tones, Output out,
                  int frames);

  Vocoder& vocoder_;
  bool started_ = false;
  Frame nextAnchor_ = 0;
  std::array<Attack, 32> attacks_;  ///< They overlap only as many times as the path is fast.
  int sounding_ = 0;
};

}  // namespace tactus::stretch
