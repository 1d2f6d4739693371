#include "lib/audio/parts.hpp"

#include <algorithm>
#include <set>

namespace tactus::audio {

Song selectDecks(Song song, const std::vector<std::string>& names) {
  if (names.empty()) return song;
  SharedMap<std::string, Deck> decks;
  for (const std::string& name : names) {
    if (const Deck* deck = song.decks.find(name)) decks.set(name, *deck);
  }
  song.decks = decks;
  if (std::ranges::count(names, "click") == 0) song.click.on = false;
  if (std::ranges::count(names, "strokes") == 0) song.strokes = {};
  return song;
}

std::vector<ClipFile> filesInUse(const Song& song) {
  std::vector<ClipFile> files;
  std::set<std::string_view> hashes;
  const auto add = [&](const std::string& name) {
    const Clip* clip = song.clips.find(name);
    if (clip != nullptr && clip->file && hashes.insert(clip->file->hash).second) {
      files.push_back(*clip->file);
    }
  };
  for (const auto& [name, deck] : song.decks) {
    for (const Launch& launch : deck.launches) add(launch.clip);
  }
  for (const auto& [id, stroke] : song.strokes) add(stroke.clip);
  return files;
}

int channelsInUse(const Song& song) {
  int first = song.click.on ? song.click.channel : 1;
  for (const auto& [name, deck] : song.decks) {
    if (deck.playing()) first = std::max(first, deck.channel);
  }
  return first + 1;
}

}  // namespace tactus::audio
