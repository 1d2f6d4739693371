#pragma once

#include <array>
#include <memory>
#include <string>

#include "clients/bela/audio/scene.hpp"
#include "clients/bela/follow/samples.hpp"
#include "clients/bela/settings.hpp"

namespace tactus {
namespace bela {

/// Turns each copy of the song into a scene that carries on from the last.
class SceneBuilder {
 public:
  SceneBuilder(const Settings& settings, double rate, Samples& samples, Notices& notices);

  /// What has no sample yet is left out.
  Scene build(const SongCopy& song);

 private:
  /// A deck's place in the scene, and what it was given last.
  struct Place {
    std::string deck;  ///< Empty if the place is free.
    DeckPlan plan;
  };

  void assignPlaces(const SongCopy& song);
  DeckPlan planDeck(const SongCopy& song, const DeckRow& deck, const DeckPlan& last);
  std::shared_ptr<const Take> takeOf(const SongCopy& song, const DeckRow& deck);
  strokes::Score scoreOf(const SongCopy& song);
  const stretch::Source* audioOf(const SongCopy& song, const std::string& clip);

  const Settings& settings_;
  Samples& samples_;
  Notices& notices_;
  std::shared_ptr<strokes::Pool> pool_;
  std::array<Place, kMaxDecks> places_;
  unsigned gates_ = 0;
};

}  // namespace bela
}  // namespace tactus
