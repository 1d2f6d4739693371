#include "lib/song/stroke_edits.hpp"
#include "proto/song_codec.hpp"
#include "server/commands/commands.hpp"

namespace tactus::server {
namespace {

const Stroke& strokeWithId(const Song& song, const std::string& id) {
  if (const Stroke* found = song.strokes.find(id)) return *found;
  throw Error(ErrorCode::kNotFound,
              "there is no stroke " + quote(id) + "; `stroke list` shows the strokes");
}

void addStroke(Transaction& tx, const pb::StrokeAdd& add) {
  if (add.points_size() % 2 != 0) {
    throw Error(ErrorCode::kInvalid, "the last point has no y; give x and y in pairs");
  }
  std::vector<StrokePoint> points;
  for (int i = 0; i < add.points_size(); i += 2)
    points.push_back({add.points(i), add.points(i + 1)});
  tx.song().strokes.set(add.id(), drawStroke(add.id(), add.clip(), std::move(points)));
}

void shiftStroke(Transaction& tx, const pb::StrokeMove& by) {
  tx.song().strokes.set(by.id(), moveStroke(strokeWithId(tx.song(), by.id()), by.dx(), by.dy()));
}

void removeStroke(Transaction& tx, const pb::OfStroke& of) {
  strokeWithId(tx.song(), of.id());
  tx.song().strokes.erase(of.id());
}

void listStrokes(Transaction& tx) {
  pb::Strokes& list = *tx.result().mutable_strokes();
  for (const auto& [id, stroke] : tx.song().strokes) *list.add_strokes() = proto::encode(stroke);
}

void useLinearScale(Transaction& tx, const pb::StrokeQ& scale) {
  tx.song().canvas.scale = PitchScale::kLinear;
  tx.song().canvas.q = scale.q();
}

void useSemitoneScale(Transaction& tx, const pb::StrokeSemitones& scale) {
  tx.song().canvas.scale = PitchScale::kSemitones;
  tx.song().canvas.semitones = scale.has_semitones() ? scale.semitones() : Canvas().semitones;
}

}  // namespace

void addStrokeCommands(Handlers& handlers) {
  using pb::Command;
  handlers.on(Command::kStrokeAdd, addStroke);
  handlers.on(Command::kStrokeMove, shiftStroke);
  handlers.on(Command::kStrokeRemove, removeStroke);
  handlers.on(Command::kStrokeList, listStrokes);
  handlers.on(Command::kStrokeQ, useLinearScale);
  handlers.on(Command::kStrokeSemitones, useSemitoneScale);
  handlers.on(Command::kStrokeClear, [](Transaction& tx) { tx.song().strokes = {}; });
  handlers.on(Command::kStrokeLoop, [](Transaction& tx, const pb::StrokeLoop& loop) {
    tx.song().canvas.loop = Beats(loop.beats());
  });
  handlers.on(Command::kStrokeMode, [](Transaction& tx, const pb::StrokeMode& choice) {
    tx.song().canvas.mode = choice.mode();
  });
  handlers.on(Command::kStrokeVoices, [](Transaction& tx, const pb::StrokeVoices& pool) {
    tx.song().canvas.voices = pool.voices();
  });
  handlers.on(Command::kStrokeCanvas, [](Transaction& tx) {
    *tx.result().mutable_canvas() = proto::encode(tx.song().canvas);
  });
}

}  // namespace tactus::server
