#include "clients/bela/follow/scene_builder.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

namespace tactus {
namespace bela {
namespace {

constexpr double kSemitonesPerOctave = 12;

}  // namespace

SceneBuilder::SceneBuilder(const Settings& settings, double rate, Samples& samples,
                           Notices& notices)
    : settings_(settings),
      samples_(samples),
      notices_(notices),
      pool_(std::make_shared<strokes::Pool>(settings.voices, rate)) {}

Scene SceneBuilder::build(const SongCopy& song) {
  assignPlaces(song);
  Scene scene;
  for (std::size_t index = 0; index < kMaxDecks; ++index) {
    Place& place = places_[index];
    if (place.deck.empty()) continue;
    scene.decks[index] = place.plan = planDeck(song, song.decks.at(place.deck), place.plan);
  }
  if (settings_.plays("strokes")) scene.score = scoreOf(song);
  scene.pool = pool_;
  return scene;
}

void SceneBuilder::assignPlaces(const SongCopy& song) {
  for (Place& place : places_) {
    const auto deck = song.decks.find(place.deck);
    if (deck == song.decks.end() || !deck->second.sounds()) place = Place();
  }
  const auto placeOf = [this](const std::string& name) {
    return std::find_if(places_.begin(), places_.end(),
                        [&name](const Place& place) { return place.deck == name; });
  };
  for (const auto& deck : song.decks) {
    const std::string& name = deck.first;
    if (!deck.second.sounds() || !settings_.plays(name) || placeOf(name) != places_.end()) continue;
    const auto vacancy = placeOf("");
    if (vacancy != places_.end()) {
      vacancy->deck = name;
    } else {
      notices_.complain("a board plays " + std::to_string(kMaxDecks) + " decks at most, so '" +
                        name + "' is silent; choose some with `play` in tactus.txt");
    }
  }
}

DeckPlan SceneBuilder::planDeck(const SongCopy& song, const DeckRow& deck, const DeckPlan& last) {
  DeckPlan plan;
  plan.gain = deck.mute ? 0 : static_cast<float>(deck.gain);
  plan.pitch = std::exp2(deck.semitones / kSemitonesPerOctave);
  plan.repitch = deck.mode == "repitch";
  if (deck.playing) plan.take = takeOf(song, deck);
  if (!deck.pending) return plan;

  plan.pending = true;
  plan.gate = deck.gate();
  plan.gateId = last.pending && last.gate == plan.gate ? last.gateId : ++gates_;
  // The list names only the clip that was launched last, so the one before it is remembered.
  plan.outgoing = last.pending ? last.outgoing : last.take;
  if (!deck.playing && !plan.outgoing) plan.outgoing = takeOf(song, deck);
  return plan;
}

std::shared_ptr<const Take> SceneBuilder::takeOf(const SongCopy& song, const DeckRow& deck) {
  const stretch::Source* audio = audioOf(song, deck.clip);
  const auto warp = song.warps.find(deck.clip);
  if (audio == nullptr || warp == song.warps.end()) return nullptr;
  const audio::WarpedSource sound(*audio, warp->second, deck.loopStart, deck.loopEnd);
  return std::make_shared<const Take>(Take{sound, deck.launch, deck.loopStart, deck.loopEnd});
}

strokes::Score SceneBuilder::scoreOf(const SongCopy& song) {
  std::vector<strokes::Note> notes;
  for (const Stroke& stroke : song.strokes) {
    if (const stretch::Source* audio = audioOf(song, stroke.clip))
      notes.emplace_back(stroke, *audio);
  }
  Canvas canvas = song.canvas;
  canvas.voices = std::min(canvas.voices, settings_.voices);
  return strokes::Score(std::move(canvas), std::move(notes));
}

const stretch::Source* SceneBuilder::audioOf(const SongCopy& song, const std::string& clip) {
  const auto found = song.clips.find(clip);
  return found != song.clips.end() ? samples_.find(found->second) : nullptr;
}

}  // namespace bela
}  // namespace tactus
