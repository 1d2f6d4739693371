#include "proto/song_codec.hpp"
#include "server/commands/commands.hpp"
#include "server/core/song_limits.hpp"

namespace tactus::server {
namespace {

Beats markerBeat(Transaction& tx, double beat) { return tx.snap(beat, tx.song().tempo.markers()); }
Beats pinBeat(Transaction& tx, double beat) { return tx.snap(beat, tx.song().tempo.pins()); }

/// The marker at `beat`, or a plain one, which the map will refuse to change, if there is none.
TempoMarker markerAt(const TempoMap& map, Beats beat) {
  const auto index = map.find(beat);
  return index ? map.markers()[*index] : TempoMarker{beat};
}

/// Throws unless the second falls on a beat that is within the limit.
SongSeconds checkedSecond(const TempoMap& map, double seconds) {
  checkRange(seconds, map.secondsAt(Beats(-kMaxBeat)).value, map.secondsAt(Beats(kMaxBeat)).value,
             "the song second");
  return SongSeconds(seconds);
}

void addMarker(Transaction& tx, const pb::MapAdd& add) {
  TempoMap& map = tx.song().tempo;
  map = map.add({markerBeat(tx, add.beat()), add.bpm(), shapeOf(add, Shape::step())});
}

void changeMarker(Transaction& tx, const pb::MapChange& change) {
  TempoMap& map = tx.song().tempo;
  const TempoMarker old = markerAt(map, markerBeat(tx, change.beat()));
  map = map.change(old.beat, {markerBeat(tx, change.new_beat()), change.bpm(),
                              shapeOf(change, old.shape), old.jump});
}

void setJump(Transaction& tx, const pb::MapJump& jump) {
  TempoMap& map = tx.song().tempo;
  const TempoMarker marker = markerAt(map, markerBeat(tx, jump.beat()));
  map = map.jump(marker.beat, jump.bpm() == marker.bpm ? std::nullopt : std::optional(jump.bpm()));
}

void findBar(Transaction& tx, const pb::AtBeat& at) {
  const BarPosition position = tx.song().meters.barAt(checkedBeat(at.beat()));
  pb::Bar& bar = *tx.result().mutable_bar();
  bar.set_bar(position.bar);
  bar.set_quarters(position.offset.value);
  bar.set_numerator(position.numerator);
  bar.set_denominator(position.denominator);
}

void addMapEdits(Handlers& handlers) {
  using pb::Command;
  handlers.on(Command::kMapAdd, addMarker);
  handlers.on(Command::kMapChange, changeMarker);
  handlers.on(Command::kMapJump, setJump);
  handlers.on(Command::kMapRemove, [](Transaction& tx, const pb::AtBeat& at) {
    tx.song().tempo = tx.song().tempo.remove(markerBeat(tx, at.beat()));
  });
  handlers.on(Command::kMapPin, [](Transaction& tx, const pb::Pin& pin) {
    tx.song().tempo = tx.song().tempo.pin(pinBeat(tx, pin.beat()), SongSeconds(pin.seconds()));
  });
  handlers.on(Command::kMapUnpin, [](Transaction& tx, const pb::AtBeat& at) {
    tx.song().tempo = tx.song().tempo.unpin(pinBeat(tx, at.beat()));
  });
  handlers.on(Command::kMapMeter, [](Transaction& tx, const pb::Meter& meter) {
    tx.song().meters = tx.song().meters.set(proto::decode(meter));
  });
  handlers.on(Command::kMapUnmeter, [](Transaction& tx, const pb::AtBar& at) {
    tx.song().meters = tx.song().meters.remove(at.bar());
  });
  handlers.on(Command::kMapClear, [](Transaction& tx, const pb::MapClear& clear) {
    tx.song().tempo = TempoMap(clear.has_bpm() ? clear.bpm() : kDefaultBpm);
    tx.song().meters = MeterMap();
  });
  handlers.on(Command::kMapSet, [](Transaction& tx, const pb::MapSet& set) {
    tx.song().tempo = proto::decode(set.map());
    tx.song().meters = proto::decode(set.meters());
  });
}

void addMapQueries(Handlers& handlers) {
  using pb::Command;
  handlers.on(Command::kMapBar, findBar);
  handlers.on(Command::kMapSeconds, [](Transaction& tx, const pb::AtBeat& at) {
    const SongSeconds seconds = tx.song().tempo.secondsAt(checkedBeat(at.beat()));
    tx.result().mutable_seconds()->set_seconds(seconds.value);
  });
  handlers.on(Command::kMapBeat, [](Transaction& tx, const pb::Seconds& at) {
    const TempoMap& map = tx.song().tempo;
    tx.result().mutable_beat()->set_beat(map.beatAt(checkedSecond(map, at.seconds())).value);
  });
  handlers.on(Command::kMapTempo, [](Transaction& tx, const pb::AtBeat& at) {
    const Beats beat = markerBeat(tx, checkedBeat(at.beat()).value);
    tx.result().mutable_bpm()->set_bpm(tx.song().tempo.tempoAt(beat));
  });
  handlers.on(Command::kMapTempoAtSeconds, [](Transaction& tx, const pb::Seconds& at) {
    const TempoMap& map = tx.song().tempo;
    tx.result().mutable_bpm()->set_bpm(map.tempoAt(checkedSecond(map, at.seconds())));
  });
  handlers.on(Command::kMapList, [](Transaction& tx) {
    *tx.result().mutable_markers()->mutable_markers() =
        std::move(*proto::encode(tx.song().tempo).mutable_markers());
  });
  handlers.on(Command::kMapPins, [](Transaction& tx) {
    pb::Pins& pins = *tx.result().mutable_pins();
    for (const Pin& pin : tx.song().tempo.pins()) *pins.add_pins() = proto::encode(pin);
  });
  handlers.on(Command::kMapMeters, [](Transaction& tx) {
    *tx.result().mutable_meters() = proto::encode(tx.song().meters);
  });
}

}  // namespace

void addMapCommands(Handlers& handlers) {
  addMapEdits(handlers);
  addMapQueries(handlers);
}

}  // namespace tactus::server
