#include "server/commands/commands.hpp"

namespace tactus::server {
namespace {

/// Whoever chooses the tempo takes it from any leading deck.
Transport& takeTempo(Transaction& tx) {
  tx.song().lead.clear();
  return tx.transport();
}

}  // namespace

void addTransportCommands(Handlers& handlers) {
  using pb::Command;
  handlers.on(Command::kTransportPlay, [](Transaction& tx, const pb::Play& play) {
    tx.transport().play(tx.now(),
                        play.has_beat() ? std::optional(Beats(play.beat())) : std::nullopt);
  });
  handlers.on(Command::kTransportStop, [](Transaction& tx, const pb::Quantised& stop) {
    tx.transport().stop(tx.now(), Beats(stop.quantum()));
  });
  handlers.on(Command::kTransportLocate, [](Transaction& tx, const pb::AtBeat& at) {
    tx.transport().locate(tx.now(), Beats(at.beat()));
  });
  handlers.on(Command::kTransportLoop, [](Transaction& tx, const pb::Range& loop) {
    tx.transport().loop(tx.now(), {Beats(loop.start()), Beats(loop.end())});
  });
  handlers.on(Command::kTransportUnloop, [](Transaction& tx) { tx.transport().unloop(tx.now()); });

  handlers.on(Command::kTempoSet, [](Transaction& tx, const pb::TempoSet& set) {
    takeTempo(tx).setTempo(tx.now(), set.bpm(), Beats(set.quantum()));
  });
  handlers.on(Command::kTempoRamp, [](Transaction& tx, const pb::TempoRamp& ramp) {
    takeTempo(tx).ramp(tx.now(), ramp.bpm(), Beats(ramp.beats()), shapeOf(ramp, Shape::linear()));
  });
  handlers.on(Command::kTempoNudge, [](Transaction& tx, const pb::TempoNudge& nudge) {
    tx.transport().nudge(tx.now(), Beats(nudge.beats()));
  });
  handlers.on(Command::kTempoTap, [](Transaction& tx) { takeTempo(tx).tap(tx.now()); });
  handlers.on(Command::kTempoFollow, [](Transaction& tx) { takeTempo(tx).follow(tx.now()); });
}

}  // namespace tactus::server
