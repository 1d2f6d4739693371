#include "proto/song_codec.hpp"
#include "server/commands/commands.hpp"
#include "server/core/song_limits.hpp"

namespace tactus::server {
namespace {

void pinWarp(Transaction& tx, const pb::WarpPin& pin) {
  editClip(tx, pin.clip(), [&](Clip& clip) {
    const Beats beat = tx.snap(pin.beat(), clip.warp.markers());
    clip.warp = clip.warp.pin(beat, ClipSeconds(pin.seconds()));
    const WarpTempos tempos = clip.warp.temposAt(beat);
    tx.result().mutable_tempos()->set_bpm_before(tempos.before);
    tx.result().mutable_tempos()->set_bpm_after(tempos.after);
  });
}

void setWarp(Transaction& tx, const pb::WarpSet& set) {
  if (tx.song().clips.find(set.clip()) == nullptr) tx.song().clips.set(set.clip(), Clip());
  editClip(tx, set.clip(), [&](Clip& clip) { clip.warp = proto::decode(set.warp()); });
}

void findWarpBeat(Transaction& tx, const pb::ClipSecond& at) {
  const WarpMap& map = tx.song().clip(at.clip()).positions();
  checkRange(at.seconds(), map.secondsAt(Beats(-kMaxBeat)).value,
             map.secondsAt(Beats(kMaxBeat)).value, "the clip second");
  tx.result().mutable_beat()->set_beat(map.beatAt(ClipSeconds(at.seconds())).value);
}

}  // namespace

void addWarpCommands(Handlers& handlers) {
  using pb::Command;
  handlers.on(Command::kWarpPin, pinWarp);
  handlers.on(Command::kWarpSet, setWarp);
  handlers.on(Command::kWarpBeat, findWarpBeat);
  handlers.on(Command::kWarpRemove, [](Transaction& tx, const pb::ClipBeat& at) {
    editClip(tx, at.clip(), [&](Clip& clip) {
      clip.warp = clip.warp.remove(tx.snap(at.beat(), clip.warp.markers()));
    });
  });
  handlers.on(Command::kWarpClear, [](Transaction& tx, const pb::OfClip& of) {
    editClip(tx, of.clip(), [](Clip& clip) { clip.warp = WarpMap(); });
  });
  handlers.on(Command::kWarpEndTempo, [](Transaction& tx, const pb::WarpEndTempo& end) {
    editClip(tx, end.clip(), [&](Clip& clip) { clip.warp = clip.warp.withEndTempo(end.bpm()); });
  });
  handlers.on(Command::kWarpSeconds, [](Transaction& tx, const pb::ClipBeat& at) {
    const WarpMap& map = tx.song().clip(at.clip()).positions();
    tx.result().mutable_seconds()->set_seconds(map.secondsAt(checkedBeat(at.beat())).value);
  });
  handlers.on(Command::kWarpList, [](Transaction& tx, const pb::OfClip& of) {
    *tx.result().mutable_pins()->mutable_pins() =
        std::move(*proto::encode(tx.song().clip(of.clip()).warp).mutable_markers());
  });
}

}  // namespace tactus::server
