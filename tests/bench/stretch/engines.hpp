#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "tests/lib/stretch/lab/render.hpp"

namespace tactus::stretch::lab {

/// Plays one clip along one map, a block at a time, in stereo at kRate.
class Player {
 public:
  virtual ~Player() = default;
  virtual void nextBlock(float* left, float* right) = 0;
};

struct Engine {
  std::string name;
  /// The clip and the map must outlive the player. Peers need a stereo clip at kRate.
  std::function<std::unique_ptr<Player>(const Clip&, const Map&)> open;

  /// The whole clip.
  Clip render(const Clip& clip, const Map& map) const;
};

Engine ourEngine(Mode mode, double pitchSemitones = 0);

/// Our modes, then the peers. Each peer runs in its real-time mode with its start latency taken
/// out, and is given the ratio for the source position that it is working on.
std::vector<Engine> allEngines();

}  // namespace tactus::stretch::lab
