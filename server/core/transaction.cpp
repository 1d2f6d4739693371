#include "server/core/transaction.hpp"

#include "lib/song/lead.hpp"
#include "lib/song/stiffness/shape.hpp"
#include "proto/command_table.hpp"
#include "proto/song_codec.hpp"
#include "server/core/song_limits.hpp"

namespace tactus::server {
namespace {

pb::TransportState transportState(const Transport& transport, ServerTime now) {
  const ServerTime time = transport.landing(now).time;
  const Position position = transport.timeline().positionAt(time);
  const Span& span = transport.timeline().spanAt(time);
  pb::TransportState out;
  out.set_playing(position.playing);
  out.set_beat(position.beat.value);
  out.set_bpm(position.bpm);
  out.set_live(span.live);
  if (span.loop) *out.mutable_loop() = proto::encodeRange(span.loop->start, span.loop->end);
  return out;
}

bool needsReshaping(const Clip* was, const Clip& clip) {
  if (!clip.stiffness) return clip.solved.has_value();
  // Undo and imports bring a solved map of their own, which must stay exactly as it is.
  const bool broughtItsOwn =
      clip.solved && (was == nullptr || !was->solved || !was->solved->identical(*clip.solved));
  if (broughtItsOwn) return false;
  return was == nullptr || !clip.solved || was->warp != clip.warp || was->file != clip.file ||
         was->stiffness != clip.stiffness;
}

std::string reshapingKey(const Clip& clip) {
  pb::Clip inputs;
  if (clip.file) *inputs.mutable_file() = proto::encode(*clip.file);
  *inputs.mutable_warp() = proto::encode(clip.warp);
  *inputs.mutable_stiffness() = proto::encode(clip.stiffness.value());
  return "reshape " + inputs.SerializeAsString();
}

bool leadDiffers(const Song& before, const Song& after) {
  const Deck* deck = after.decks.find(after.lead);
  if (before.lead != after.lead || before.decks.find(before.lead) != deck) return true;
  return std::any_of(deck->launches.begin(), deck->launches.end(), [&](const Launch& launch) {
    return before.clips.find(launch.clip) != after.clips.find(launch.clip);
  });
}

}  // namespace

Transaction::Transaction(const State& state, const Sender& sender, ServerTime now, const Memo& memo)
    : state_(state),
      sender_(sender),
      now_(now),
      memo_(memo),
      collected_(state.song),
      settled_(state.song) {}

Transport& Transaction::transport() {
  movedTransport_ = true;
  return state_.transport;
}

void Transaction::nameDrag(const std::string& id) {
  checkName(id, "a gesture's id");
  drag_ = {sender_.endpoint.address.toString() + " named " + id, true};
}

void Transaction::undo() {
  closeUndoStep();
  state_.song = state_.history.undo(state_.song);
  edited_ = true;
}

void Transaction::redo() {
  closeUndoStep();
  state_.song = state_.history.redo(state_.song);
  edited_ = true;
}

void Transaction::run(const pb::Command* command, const std::function<void()>& handler) {
  if (command != nullptr) {
    const proto::CommandSpec& spec = proto::specOf(*command);
    float32_ = command->float32();
    if (spec.info->kind() == pb::CommandInfo::ASK) settle();
    if (spec.info->kind() == pb::CommandInfo::EDIT && !stepStart_) {
      stepStart_ = state_.song;
      edited_ = true;
      // A slider in Max or Pd cannot say where its drag begins and ends.
      if (sender_.route && !drag_.named) {
        drag_.key = sender_.endpoint.address.toString() + " " + spec.words();
      }
    }
  }
  reply_.add_results();
  handler();
  collectChanges();
}

void Transaction::finish() {
  closeUndoStep();
  settle();
}

void Transaction::collectChanges() {
  checkSong(collected_, state_.song);
  if (!state_.song.tempo.identical(state_.transport.map())) {
    state_.transport.setMap(now_, state_.song.tempo);
  }
  for (pb::Change& change : proto::diff(collected_, state_.song)) changes_.Add(std::move(change));
  collected_ = state_.song;
}

void Transaction::settle() {
  reshapeClips();
  collectChanges();
  steerByLead();
  if (std::exchange(movedTransport_, false)) {
    *changes_.Add()->mutable_transport() = transportState(state_.transport, now_);
  }
  settled_ = state_.song;
}

void Transaction::reshapeClips() {
  const auto edited = state_.song.clips;
  forEachEdit(settled_.clips, edited, [this](const auto& name, const Clip* was, const Clip* is) {
    if (is == nullptr || !needsReshaping(was, *is)) return;
    Clip clip = *is;
    clip.solved.reset();
    if (clip.stiffness) {
      clip.solved = await(reshapingKey(clip), [clip]() mutable {
        reshape(clip);
        return clip.solved;
      });
    }
    state_.song.clips.set(name, std::move(clip));
  });
}

void Transaction::steerByLead() {
  if (!state_.song.lead.empty()) {
    if (!movedTransport_ && !leadDiffers(settled_, state_.song)) return;
    state_.leadPlanEnds = followLead(state_.song, transport(), now_);
  } else if (!settled_.lead.empty()) {
    state_.leadPlanEnds.reset();
    // Unless the tempo was set by hand, it stays where the deck left it.
    const double bpm = transportState(state_.transport, now_).bpm();
    if (!movedTransport_) transport().setTempo(now_, std::clamp(bpm, kMinBpm, kMaxBpm));
  }
}

void Transaction::closeUndoStep() {
  if (!stepStart_) return;
  settle();
  state_.history.record(*stepStart_, state_.song, drag_, now_);
  stepStart_.reset();
}

}  // namespace tactus::server
