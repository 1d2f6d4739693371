#include "proto/song_codec.hpp"

#include <tactus/error.hpp>

namespace tactus::proto {
namespace {

template <typename Items, typename Field>
void encodeAll(const Items& items, Field* field) {
  field->Reserve(static_cast<int>(items.size()));
  for (const auto& item : items) *field->Add() = encode(item);
}

template <typename Field, typename Decode>
auto decodeAll(const Field& field, Decode decodeOne) {
  std::vector<decltype(decodeOne(field[0]))> items;
  items.reserve(field.size());
  for (const auto& item : field) items.push_back(decodeOne(item));
  return items;
}

template <typename Value>
void addOnce(std::map<std::string, Value>& map, const std::string& name, Value value,
             const std::string& kind) {
  if (!map.emplace(name, std::move(value)).second) {
    throw Error(ErrorCode::kExists, "two " + kind + " are named " + quote(name) + "; rename one");
  }
}

void encodeRegion(ClipSeconds start, ClipSeconds end, double value, pb::Stiffness::Region* out) {
  out->set_start(start.value);
  out->set_end(end.value);
  out->set_value(value);
}

template <typename Region>
Region decodeRegion(const pb::Stiffness::Region& region) {
  return {ClipSeconds(region.start()), ClipSeconds(region.end()), region.value()};
}

pb::Clip encodeClip(const std::string& name, const Clip& clip) {
  pb::Clip out;
  out.set_name(name);
  if (clip.file) *out.mutable_file() = encode(*clip.file);
  *out.mutable_warp() = encode(clip.warp);
  if (clip.stiffness) *out.mutable_stiffness() = encode(*clip.stiffness);
  if (clip.solved) *out.mutable_solved() = encode(*clip.solved);
  return out;
}

Clip decodeClip(const pb::Clip& clip) {
  Clip out;
  if (clip.has_file()) out.file = decode(clip.file());
  out.warp = decode(clip.warp());
  if (clip.has_stiffness()) out.stiffness = decode(clip.stiffness());
  if (clip.has_solved()) out.solved = decode(clip.solved());
  return out;
}

}  // namespace

pb::Range encodeRange(Beats start, Beats end) {
  pb::Range out;
  out.set_start(start.value);
  out.set_end(end.value);
  return out;
}

pb::Marker encode(const TempoMarker& marker) {
  pb::Marker out;
  out.set_beat(marker.beat.value);
  out.set_bpm(marker.bpm);
  out.set_shape(std::string(marker.shape.name()));
  if (marker.shape.kind() == Shape::Kind::kCurved) out.set_curve(marker.shape.curve());
  out.set_jump(marker.jump.value_or(0));
  return out;
}

TempoMarker decode(const pb::Marker& marker) {
  const auto unlessZero = [](double value) {
    return value == 0 ? std::nullopt : std::optional(value);
  };
  const std::string_view shape = marker.shape();
  return {Beats(marker.beat()), marker.bpm(),
          Shape::parse(shape.empty() ? "step" : shape, unlessZero(marker.curve())),
          unlessZero(marker.jump())};
}

pb::Pin encode(const Pin& pin) {
  pb::Pin out;
  out.set_beat(pin.beat.value);
  out.set_seconds(pin.seconds.value);
  return out;
}

pb::TempoMap encode(const TempoMap& map) {
  pb::TempoMap out;
  out.set_initial_bpm(map.initialBpm());
  encodeAll(map.markers(), out.mutable_markers());
  encodeAll(map.pins(), out.mutable_pins());
  return out;
}

TempoMap decode(const pb::TempoMap& map) {
  return TempoMap(map.initial_bpm(),
                  decodeAll(map.markers(), [](const pb::Marker& marker) { return decode(marker); }),
                  decodeAll(map.pins(), [](const pb::Pin& pin) {
                    return Pin{Beats(pin.beat()), SongSeconds(pin.seconds())};
                  }));
}

pb::Meter encode(const Meter& meter) {
  pb::Meter out;
  out.set_bar(meter.bar);
  out.set_numerator(meter.numerator);
  out.set_denominator(meter.denominator);
  return out;
}

Meter decode(const pb::Meter& meter) {
  return {meter.bar(), meter.numerator(), meter.denominator()};
}

pb::Meters encode(const MeterMap& meters) {
  pb::Meters out;
  encodeAll(meters.meters(), out.mutable_meters());
  return out;
}

MeterMap decode(const google::protobuf::RepeatedPtrField<pb::Meter>& meters) {
  return MeterMap(decodeAll(meters, [](const pb::Meter& meter) { return decode(meter); }));
}

pb::Pin encode(const WarpMarker& marker) {
  return encode(Pin{marker.beat, SongSeconds(marker.seconds.value)});
}

pb::Warp encode(const WarpMap& warp) {
  pb::Warp out;
  encodeAll(warp.markers(), out.mutable_markers());
  if (warp.hasEndTempo()) out.set_end_bpm(warp.endTempo());
  return out;
}

WarpMap decode(const pb::Warp& warp) {
  return WarpMap(decodeAll(warp.markers(),
                           [](const pb::Pin& pin) {
                             return WarpMarker{Beats(pin.beat()), ClipSeconds(pin.seconds())};
                           }),
                 warp.end_bpm());
}

pb::ClipFile encode(const ClipFile& file) {
  pb::ClipFile out;
  out.set_path(file.path);
  out.set_hash(file.hash);
  out.set_bytes(file.bytes);
  out.set_seconds(file.duration.value);
  return out;
}

ClipFile decode(const pb::ClipFile& file) {
  return {file.path(), file.hash(), file.bytes(), ClipSeconds(file.seconds())};
}

pb::Stiffness encode(const Stiffness& stiffness) {
  pb::Stiffness out;
  for (const StiffnessPoint& point : stiffness.points) {
    auto* added = out.add_points();
    added->set_seconds(point.seconds.value);
    added->set_stiffness(point.stiffness);
  }
  for (const auto& [start, end, value] : stiffness.regions) {
    encodeRegion(start, end, value, out.add_regions());
  }
  for (const auto& [start, end, factor] : stiffness.emphases) {
    encodeRegion(start, end, factor, out.add_emphases());
  }
  for (const ClipSeconds anchor : stiffness.anchors) out.add_anchors(anchor.value);
  out.set_smoothing(stiffness.smoothing.value);
  out.set_mu(stiffness.mu);
  out.set_least_stretch(stiffness.leastStretch);
  if (stiffness.greatestStretch) out.set_greatest_stretch(*stiffness.greatestStretch);
  out.set_swing(stiffness.swing);
  out.set_swing_division(stiffness.swingDivision);
  out.set_bpm(stiffness.bpm);
  out.set_bpm_fixed(stiffness.bpmFixed);
  return out;
}

Stiffness decode(const pb::Stiffness& stiffness) {
  Stiffness out;
  out.points = decodeAll(stiffness.points(), [](const pb::Stiffness::Point& point) {
    return StiffnessPoint{ClipSeconds(point.seconds()), point.stiffness()};
  });
  out.regions = decodeAll(stiffness.regions(), decodeRegion<StiffnessRegion>);
  out.emphases = decodeAll(stiffness.emphases(), decodeRegion<Emphasis>);
  out.anchors = decodeAll(stiffness.anchors(), [](double second) { return ClipSeconds(second); });
  out.smoothing = ClipSeconds(stiffness.smoothing());
  out.mu = stiffness.mu();
  out.leastStretch = stiffness.least_stretch();
  if (stiffness.has_greatest_stretch()) out.greatestStretch = stiffness.greatest_stretch();
  out.swing = stiffness.swing();
  out.swingDivision = stiffness.swing_division();
  out.bpm = stiffness.bpm();
  out.bpmFixed = stiffness.bpm_fixed();
  return out;
}

pb::Deck encode(const std::string& name, const Deck& deck) {
  pb::Deck out;
  out.set_name(name);
  out.set_clip(deck.clip);
  out.set_playing(deck.playing());
  out.set_mode(deck.mode);
  out.set_gain(deck.gain);
  out.set_pitch(deck.pitch);
  out.set_loop(deck.loop);
  out.set_mute(deck.mute);
  out.set_channel(deck.channel);
  if (const auto& range = deck.loopRange) {
    *out.mutable_loop_range() = encodeRange(range->start, range->end);
  }
  for (const Launch& launch : deck.launches) {
    pb::Launch* added = out.add_launches();
    added->set_clip(launch.clip);
    added->set_beat(launch.beat.value);
    added->set_from_travel(launch.from.value);
    if (launch.until) added->set_until_travel(launch.until->value);
  }
  return out;
}

Deck decode(const pb::Deck& deck) {
  Deck out;
  out.clip = deck.clip();
  out.mode = deck.mode();
  out.gain = deck.gain();
  out.pitch = deck.pitch();
  out.loop = deck.loop();
  out.mute = deck.mute();
  out.channel = deck.channel();
  if (deck.has_loop_range()) {
    out.loopRange = {Beats(deck.loop_range().start()), Beats(deck.loop_range().end())};
  }
  out.launches = decodeAll(deck.launches(), [](const pb::Launch& launch) {
    Launch decoded{launch.clip(), Beats(launch.beat()), Beats(launch.from_travel()), {}};
    if (launch.has_until_travel()) decoded.until = Beats(launch.until_travel());
    return decoded;
  });
  return out;
}

pb::Click encode(const Click& click) {
  pb::Click out;
  out.set_on(click.on);
  out.set_gain(click.gain);
  out.set_channel(click.channel);
  return out;
}

Click decode(const pb::Click& click) { return {click.on(), click.gain(), click.channel()}; }

pb::Stroke encode(const Stroke& stroke) {
  pb::Stroke out;
  out.set_id(stroke.id);
  out.set_clip(stroke.clip);
  for (const StrokePoint& point : stroke.points) {
    auto* added = out.add_points();
    added->set_x(point.x);
    added->set_y(point.y);
  }
  return out;
}

Stroke decode(const pb::Stroke& stroke) {
  return {stroke.id(), stroke.clip(),
          decodeAll(stroke.points(), [](const pb::Stroke::Point& point) {
            return StrokePoint{point.x(), point.y()};
          })};
}

pb::Canvas encode(const Canvas& canvas) {
  pb::Canvas out;
  out.set_loop(canvas.loop.value);
  out.set_scale(canvas.scale == PitchScale::kLinear ? "linear" : "semitones");
  out.set_q(canvas.q);
  out.set_semitones(canvas.semitones);
  out.set_mode(canvas.mode);
  out.set_voices(canvas.voices);
  return out;
}

Canvas decode(const pb::Canvas& canvas) {
  if (canvas.scale() != "linear" && canvas.scale() != "semitones") {
    throw Error(ErrorCode::kInvalid,
                "the canvas's scale must be linear or semitones, not " + quote(canvas.scale()));
  }
  Canvas out;
  out.loop = Beats(canvas.loop());
  out.scale = canvas.scale() == "linear" ? PitchScale::kLinear : PitchScale::kSemitones;
  out.q = canvas.q();
  out.semitones = canvas.semitones();
  out.mode = canvas.mode();
  out.voices = canvas.voices();
  return out;
}

pb::Song encode(const Song& song) {
  pb::Song out;
  *out.mutable_map() = encode(song.tempo);
  encodeAll(song.meters.meters(), out.mutable_meters());
  for (const auto& [name, clip] : song.clips) *out.add_clips() = encodeClip(name, clip);
  for (const auto& [name, deck] : song.decks) *out.add_decks() = encode(name, deck);
  for (const auto& [id, stroke] : song.strokes) *out.add_strokes() = encode(stroke);
  *out.mutable_canvas() = encode(song.canvas);
  *out.mutable_click() = encode(song.click);
  out.set_lead(song.lead);
  return out;
}

Song decode(const pb::Song& song) {
  std::map<std::string, Clip> clips;
  std::map<std::string, Deck> decks;
  std::map<std::string, Stroke> strokes;
  for (const auto& clip : song.clips()) addOnce(clips, clip.name(), decodeClip(clip), "clips");
  for (const auto& deck : song.decks()) addOnce(decks, deck.name(), decode(deck), "decks");
  for (const auto& stroke : song.strokes())
    addOnce(strokes, stroke.id(), decode(stroke), "strokes");
  return {.tempo = song.has_map() ? decode(song.map()) : TempoMap(),
          .meters = decode(song.meters()),
          .clips = SharedMap(std::move(clips)),
          .decks = SharedMap(std::move(decks)),
          .strokes = SharedMap(std::move(strokes)),
          .canvas = song.has_canvas() ? decode(song.canvas()) : Canvas(),
          .click = song.has_click() ? decode(song.click()) : Click(),
          .lead = song.lead()};
}

}  // namespace tactus::proto
