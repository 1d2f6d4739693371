#include "lib/audio/scene.hpp"

#include <cmath>

namespace tactus::audio {
namespace {

constexpr double kSemitonesPerOctave = 12;

DeckPlan planOf(const Deck& deck, const Song& song, const LoadedClips& clips) {
  DeckPlan plan;
  plan.mode = stretch::modeNamed(deck.mode);
  plan.gain = deck.mute ? 0 : static_cast<float>(deck.gain);
  plan.pitch = std::exp2(deck.pitch / kSemitonesPerOctave);
  plan.channel = deck.channel - 1;
  for (const Launch& launch : deck.launches) {
    const Clip* clip = song.clips.find(launch.clip);
    if (clip == nullptr || !clip->file) continue;
    if (const auto audio = clips.find(clip->file->hash); audio != clips.end()) {
      plan.takes.emplace_back(launch, *clip, loopOf(deck, *clip), audio->second);
    }
  }
  return plan;
}

}  // namespace

Scene SceneBuilder::build(const Song& song, const Timeline& timeline, ServerTime from,
                          const LoadedClips& clips) {
  const auto exists = [&](int channel) { return channel >= 1 && channel <= format_.channels; };
  Scene scene{from, timeline, song.meters, {}, song.click, strokes_.plan(song, clips)};
  scene.click.on = song.click.on && exists(song.click.channel);

  std::erase_if(players_, [&](const auto& entry) { return !song.decks.find(entry.first); });
  for (const auto& [name, deck] : song.decks) {
    DeckPlan plan = planOf(deck, song, clips);
    if (plan.takes.empty() || !exists(deck.channel)) continue;
    std::shared_ptr<DeckPlayer>& player = players_[name];
    if (!player) player = std::make_shared<DeckPlayer>(format_);
    scene.decks.push_back({player, std::move(plan)});
  }
  return scene;
}

}  // namespace tactus::audio
