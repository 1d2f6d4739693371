#pragma once

#include <array>
#include <memory>

#include "lib/audio/strokes/pool.hpp"
#include "lib/audio/strokes/score.hpp"
#include "lib/audio/warped_source.hpp"

namespace tactus {
namespace bela {

constexpr std::size_t kMaxDecks = 16;

/// One launch of a clip.
struct Take {
  audio::WarpedSource sound;
  Beats launch;     ///< The song beat on which the clip's beat 0 falls.
  Beats loopStart;  ///< In the clip's beats.
  Beats loopEnd;
};

struct DeckPlan {
  /// Null for silence. Until the playhead crosses `gate`, a pending plan plays `outgoing` instead.
  std::shared_ptr<const Take> take;
  std::shared_ptr<const Take> outgoing;
  bool pending = false;
  Beats gate;
  unsigned gateId = 0;  ///< Tells a gate that was crossed from a new one on the same beat.

  float gain = 1;
  double pitch = 1;      ///< A frequency ratio.
  bool repitch = false;  ///< The pitch follows the speed, like a record's.
};

/// What to play. The audio that it points into must last as long as the engine plays.
struct Scene {
  std::array<DeckPlan, kMaxDecks> decks;  ///< A deck keeps its place from scene to scene.
  strokes::Score score{Canvas(), {}};
  std::shared_ptr<strokes::Pool> pool;  ///< Null only until the first scene is published.
};

}  // namespace bela
}  // namespace tactus
