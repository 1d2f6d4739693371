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

void addSongCommands(Handlers& handlers) {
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
  handlers.on(Command::kSongSet, [](Transaction& tx, const pb::Song& song) {
    tx.song() = withoutTravel(proto::decode(song));
  });
}

}  // namespace tactus::server
