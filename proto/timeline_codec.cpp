#include "proto/timeline_codec.hpp"

#include "proto/song_codec.hpp"

namespace tactus::proto {

Spans encode(const Timeline& timeline, const TempoMap& songMap, std::size_t first) {
  Spans spans;
  for (std::size_t index = first; index < timeline.spans().size(); ++index) {
    const Span& span = timeline.spans()[index];
    pb::Span& out = *spans.Add();
    out.set_start_ns(encode(span.start));
    out.set_beat(span.beat.value);
    out.set_travel(span.travel.value);
    out.set_playing(span.playing);
    out.set_jump(span.jump);
    if (span.loop) *out.mutable_loop() = encodeRange(span.loop->start, span.loop->end);
    out.set_rate(span.rate);
    out.set_live(span.live);
    if (span.live) {
      *out.mutable_map() = encode(span.tempo);
    } else if (!span.tempo.identical(songMap)) {
      const BeatRange read = timeline.beatRange(index);
      *out.mutable_map() = encode(span.tempo.excerpt(read.from, read.to));
    }
  }
  return spans;
}

std::vector<Span> decode(const Spans& spans, const TempoMap& songMap) {
  std::vector<Span> out;
  out.reserve(spans.size());
  for (const pb::Span& span : spans) {
    const Loop loop{Beats(span.loop().start()), Beats(span.loop().end())};
    out.push_back({.start = decodeTime(span.start_ns()),
                   .beat = Beats(span.beat()),
                   .travel = Beats(span.travel()),
                   .playing = span.playing(),
                   .jump = span.jump(),
                   .loop = span.has_loop() ? std::optional(loop) : std::nullopt,
                   .rate = span.rate(),
                   .live = span.live(),
                   .tempo = span.has_map() ? decode(span.map()) : songMap});
  }
  return out;
}

pb::Horizon encode(const Horizon& horizon, std::uint64_t revision) {
  pb::Horizon out;
  out.set_revision(revision);
  for (std::size_t index = 0; index < horizon.size; ++index) {
    const HorizonPiece& piece = horizon.pieces[index];
    pb::Horizon::Piece& added = *out.add_pieces();
    added.set_start_ns(encode(piece.start));
    added.set_beat(piece.beat.value);
    added.set_c1(piece.c1);
    added.set_c2(piece.c2);
    added.set_c3(piece.c3);
    added.set_bpm(piece.playing() ? piece.c1 * kSecondsPerMinute : piece.stoppedBpm);
    added.set_jump(piece.jump);
  }
  out.set_end_ns(encode(horizon.end));
  if (horizon.looping) *out.mutable_loop() = encodeRange(horizon.loopStart, horizon.loopEnd);
  return out;
}

}  // namespace tactus::proto
