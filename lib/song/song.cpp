#include "lib/song/song.hpp"

#include <cmath>

#include <tactus/error.hpp>

namespace tactus {

const Clip& Song::clip(std::string_view name) const {
  if (const Clip* found = clips.find(name)) return *found;
  throw Error(ErrorCode::kNotFound, "there is no clip " + quote(name) +
                                        "; `clip list` shows the clips, and `clip load` adds one");
}

const Deck& Song::deck(std::string_view name) const {
  if (const Deck* found = decks.find(name)) return *found;
  throw Error(ErrorCode::kNotFound,
              "there is no deck " + quote(name) + "; `deck play` or `deck add` makes one");
}

std::optional<ClipRange> loopOf(const Deck& deck, const Clip& clip) {
  if (!deck.loop) return std::nullopt;
  if (deck.loopRange || !clip.file) return deck.loopRange;

  // A loop that is a few samples long or short must not creep away from the grid.
  constexpr double kNearlyWhole = 1.0 / 16;
  const double end = clip.warp.beatAt(clip.file->duration).value;
  const double whole = std::round(end);
  const double length = whole >= 1 && std::abs(end - whole) <= kNearlyWhole ? whole : end;
  if (length < kMinInterval) return std::nullopt;
  return ClipRange{Beats(0), Beats(length)};
}

void dropOrphans(Song& song) {
  const auto gone = [&](const std::string& clip) { return song.clips.find(clip) == nullptr; };
  song.strokes.eraseIf([&](const Stroke& stroke) { return gone(stroke.clip); });
  const auto decks = song.decks;
  for (const auto& [name, old] : decks) {
    Deck deck = old;
    std::erase_if(deck.launches, [&](const Launch& launch) { return gone(launch.clip); });
    if (gone(deck.clip)) deck.clip.clear();
    if (deck != old) song.decks.set(name, deck);
  }
  if (song.decks.find(song.lead) == nullptr) song.lead.clear();
}

}  // namespace tactus
