#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include <tactus/meter.hpp>
#include <tactus/timeline.hpp>

#include "lib/audio/deck_player.hpp"
#include "lib/audio/stroke_player.hpp"
#include "lib/song/song.hpp"

namespace tactus::audio {

/// All that the audio thread needs from one instant until the next scene. It is made and freed on
/// an ordinary thread.
struct Scene {
  struct Deck {
    std::shared_ptr<DeckPlayer> player;  ///< The same one in each scene that has this deck.
    DeckPlan plan;
  };

  ServerTime from = ServerTime::min();
  Timeline timeline;
  MeterMap meters;
  std::vector<Deck> decks;
  Click click;
  std::shared_ptr<const StrokePlan> strokes;
};

/// Turns songs into scenes.
class SceneBuilder {
 public:
  explicit SceneBuilder(Format format) : format_(format), strokes_(format) {}

  /// Whatever has no audio in `clips`, or no output in the format, is left out.
  Scene build(const Song& song, const Timeline& timeline, ServerTime from,
              const LoadedClips& clips);

 private:
  Format format_;
  std::map<std::string, std::shared_ptr<DeckPlayer>> players_;
  StrokePlanner strokes_;
};

}  // namespace tactus::audio
