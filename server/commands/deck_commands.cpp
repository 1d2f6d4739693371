#include "server/commands/commands.hpp"

namespace tactus::server {
namespace {

constexpr Beats kLaunchQuantum{1};

/// A handler that calls `edit` on the deck that its arguments name.
template <typename Arguments>
auto editDeck(void (*edit)(Deck&, const Arguments&)) {
  return [edit](Transaction& tx, const Arguments& arguments) {
    Deck deck = tx.song().deck(arguments.deck());
    edit(deck, arguments);
    tx.song().decks.set(arguments.deck(), std::move(deck));
  };
}

bool switchedOn(const pb::DeckSwitch& change) { return !change.has_on() || change.on(); }

/// Ends what `deck` plays at the next multiple of `quantum`, and says where that is.
Landing stopDeck(Transaction& tx, Deck& deck, Beats quantum) {
  const Transport& transport = tx.state().transport;
  const Landing landing = transport.landing(tx.now(), quantum);
  deck.stop(landing.travel, transport.landing(tx.now()).travel,
            transport.timeline().positionAt(tx.now()).travel);
  return landing;
}

void playDeck(Transaction& tx, const pb::DeckPlay& play) {
  if (!tx.song().clip(play.clip()).file) {
    tx.warn("the clip " + quote(play.clip()) + " is silent until `clip load` gives it a file");
  }
  const Deck* old = tx.song().decks.find(play.deck());
  Deck deck = old != nullptr ? *old : Deck();
  const Landing landing =
      stopDeck(tx, deck, play.has_quantum() ? Beats(play.quantum()) : kLaunchQuantum);
  deck.clip = play.clip();
  deck.launches.push_back({play.clip(), landing.beat, landing.travel, std::nullopt});
  tx.song().decks.set(play.deck(), std::move(deck));
}

void setDeckLoop(Deck& deck, const pb::DeckLoop& loop) {
  if (loop.has_start() != loop.has_end()) {
    throw Error(ErrorCode::kInvalid, "give the loop's START and END, or neither");
  }
  deck.loop = loop.on();
  deck.loopRange.reset();
  if (loop.has_start()) deck.loopRange = {Beats(loop.start()), Beats(loop.end())};
}

void setLead(Transaction& tx, const pb::DeckSwitch& lead) {
  tx.song().deck(lead.deck());
  if (switchedOn(lead)) {
    tx.song().lead = lead.deck();
  } else if (tx.song().lead == lead.deck()) {
    tx.song().lead.clear();
  }
}

void addDeck(Transaction& tx, const pb::OfDeck& of) {
  if (tx.song().decks.find(of.deck()) != nullptr) {
    throw Error(ErrorCode::kExists,
                "there is already a deck " + quote(of.deck()) + "; choose another name");
  }
  tx.song().decks.set(of.deck(), Deck());
}

void describeLoop(const Song& song, const Deck& deck, pb::Decks::Row& row) {
  const Clip* clip = song.clips.find(deck.clip);
  if (const auto loop = clip != nullptr ? loopOf(deck, *clip) : std::nullopt) {
    row.set_loop_start(loop->start.value);
    row.set_loop_end(loop->end.value);
  }
}

/// Gives its gates in song beats, since OSC clients know nothing of travel.
void describeLaunch(Transaction& tx, const Launch& launch, pb::Decks::Row& row) {
  const Timeline& timeline = tx.state().transport.timeline();
  row.set_launch_beat(launch.beat.value);
  row.set_pending(launch.until.value_or(launch.from) > timeline.positionAt(tx.now()).travel);
  if (!row.pending() || !launch.until) return;
  // If the transport rests before then, it will go on from where it rests.
  const ServerTime time =
      timeline.timeAtTravel(*launch.until).value_or(timeline.spans().back().start);
  const auto then = timeline.positionAt(time);
  row.set_stop_beat((then.beat + (*launch.until - then.travel)).value);
}

void listDecks(Transaction& tx) {
  pb::Decks& list = *tx.result().mutable_decks();
  for (const auto& [name, deck] : tx.song().decks) {
    pb::Decks::Row& row = *list.add_decks();
    row.set_name(name);
    row.set_clip(deck.clip);
    row.set_playing(deck.playing());
    row.set_mode(deck.mode);
    row.set_gain(deck.gain);
    row.set_pitch(deck.pitch);
    row.set_loop(deck.loop);
    row.set_mute(deck.mute);
    row.set_channel(deck.channel);
    row.set_lead(name == tx.song().lead);
    describeLoop(tx.song(), deck, row);
    if (!deck.launches.empty()) describeLaunch(tx, deck.launches.back(), row);
  }
}

void addClickCommands(Handlers& handlers) {
  using pb::Command;
  handlers.on(Command::kClickOn, [](Transaction& tx) { tx.song().click.on = true; });
  handlers.on(Command::kClickOff, [](Transaction& tx) { tx.song().click.on = false; });
  handlers.on(Command::kClickGain,
              [](Transaction& tx, const pb::ClickGain& to) { tx.song().click.gain = to.gain(); });
  handlers.on(Command::kClickChannel, [](Transaction& tx, const pb::ClickChannel& to) {
    tx.song().click.channel = to.channel();
  });
}

}  // namespace

void addDeckCommands(Handlers& handlers) {
  using pb::Command;
  handlers.on(Command::kDeckPlay, playDeck);
  handlers.on(Command::kDeckLead, setLead);
  handlers.on(Command::kDeckAdd, addDeck);
  handlers.on(Command::kDeckList, listDecks);
  handlers.on(Command::kDeckStop, [](Transaction& tx, const pb::DeckStop& stop) {
    Deck deck = tx.song().deck(stop.deck());
    stopDeck(tx, deck, Beats(stop.quantum()));
    tx.song().decks.set(stop.deck(), std::move(deck));
  });
  handlers.on(Command::kDeckRemove, [](Transaction& tx, const pb::OfDeck& of) {
    tx.song().deck(of.deck());
    tx.song().decks.erase(of.deck());
    dropOrphans(tx.song());
  });

  handlers.on(Command::kDeckLoop, editDeck(setDeckLoop));
  handlers.on(Command::kDeckMode,
              editDeck(+[](Deck& deck, const pb::DeckMode& to) { deck.mode = to.mode(); }));
  handlers.on(Command::kDeckGain,
              editDeck(+[](Deck& deck, const pb::DeckGain& to) { deck.gain = to.gain(); }));
  handlers.on(Command::kDeckPitch,
              editDeck(+[](Deck& deck, const pb::DeckPitch& to) { deck.pitch = to.semitones(); }));
  handlers.on(Command::kDeckMute,
              editDeck(+[](Deck& deck, const pb::DeckSwitch& to) { deck.mute = switchedOn(to); }));
  handlers.on(Command::kDeckChannel, editDeck(+[](Deck& deck, const pb::DeckChannel& to) {
                deck.channel = to.channel();
              }));
  addClickCommands(handlers);
}

}  // namespace tactus::server
