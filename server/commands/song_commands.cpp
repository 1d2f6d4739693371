#include <set>

#include "proto/song_codec.hpp"
#include "server/commands/commands.hpp"

namespace tactus::server {
namespace {

/// Travel means nothing to another daemon, so a song that leaves or enters keeps only which decks
/// play, and from which beat.
Song withoutTravel(Song song) {
  const auto decks = song.decks;
  for (const auto& [name, old] : decks) {
    Deck deck = old;
    deck.launches.clear();
    if (old.playing()) {
      deck.launches.push_back({old.launches.back().clip, old.launches.back().beat, Beats(0), {}});
    }
    song.decks.set(name, deck);
  }
  return song;
}

/// A song may come before its audio does, so this only warns.
void warnOfMissingFiles(Transaction& tx, const MediaFolder& media) {
  std::set<std::string> paths;
  for (const auto& [name, clip] : tx.song().clips) {
    if (clip.file) paths.insert(clip.file->path);
  }
  if (paths.empty()) return;
  std::string key = "find";
  for (const std::string& path : paths) key.append("\n").append(path);
  const auto& faults = tx.await(key, [&media, paths] {
    std::vector<std::string> found;
    for (const std::string& path : paths) {
      try {
        media.open(path);
      } catch (const Error& error) {
        found.emplace_back(error.what());
      }
    }
    return found;
  });
  for (const std::string& fault : faults) tx.warn(fault);
}

void status(Transaction& tx) {
  const Position position = tx.state().transport.timeline().positionAt(tx.now());
  pb::Status& out = *tx.result().mutable_status();
  out.set_playing(position.playing);
  out.set_beat(position.beat.value);
  out.set_bpm(position.bpm);
  out.set_revision(tx.state().revision);
}

void expect(Transaction& tx, const pb::Expect& expected) {
  if (expected.revision() == tx.state().revision) return;
  throw Error(ErrorCode::kStale, "the song is at revision " + std::to_string(tx.state().revision) +
                                     ", not " + std::to_string(expected.revision()) +
                                     "; look at it again, then retry");
}

}  // namespace

void addSongCommands(Handlers& handlers, const MediaFolder& media) {
  using pb::Command;
  handlers.on(Command::kStatus, status);
  handlers.on(Command::kExpect, expect);
  handlers.on(Command::kUndo, [](Transaction& tx) { tx.undo(); });
  handlers.on(Command::kRedo, [](Transaction& tx) { tx.redo(); });
  handlers.on(Command::kGesture,
              [](Transaction& tx, const pb::Gesture& gesture) { tx.nameDrag(gesture.id()); });
  handlers.on(Command::kSongGet, [](Transaction& tx) {
    *tx.result().mutable_song() = proto::encode(withoutTravel(tx.song()));
  });
  handlers.on(Command::kSongSet, [&media](Transaction& tx, const pb::Song& song) {
    tx.song() = withoutTravel(proto::decode(song));
    warnOfMissingFiles(tx, media);
  });
}

}  // namespace tactus::server
