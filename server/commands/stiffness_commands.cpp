#include "lib/audio/clip_audio.hpp"
#include "lib/audio/file/content_hash.hpp"
#include "lib/song/stiffness/edits.hpp"
#include "lib/song/stiffness/knots.hpp"
#include "lib/song/stiffness/shape.hpp"
#include "proto/song_codec.hpp"
#include "server/commands/commands.hpp"

namespace tactus::server {
namespace {

constexpr double kTripletSwing = 2.0 / 3;

double masterTempo(const Transaction& tx) {
  const Transport& transport = tx.state().transport;
  const double bpm = transport.timeline().positionAt(transport.landing(tx.now()).time).bpm;
  return std::clamp(bpm, kMinBpm, kMaxBpm);
}

/// Where shaping ends: with the audio, or at a later marker.
ClipSeconds endOf(const Clip& clip) {
  const auto& markers = clip.warp.markers();
  return std::max(clip.file ? clip.file->duration : ClipSeconds(0),
                  markers.empty() ? ClipSeconds(0) : markers.back().seconds);
}

/// Throws unless the clip goes on past `second`, since what was set there would never be heard.
void checkReaches(Transaction& tx, const std::string& name, double second) {
  const ClipSeconds end = endOf(tx.song().clip(name));
  if (second < end.value) return;
  throw Error(ErrorCode::kRange, "clip " + quote(name) + " ends at " + decimal(end.value) +
                                     " s; shape a part before that, or give it a longer file "
                                     "with `clip load` or a later marker with `warp pin`");
}

/// Calls `edit` on a copy of the clip's settings. The transaction then solves them, off this
/// thread.
void editStiffness(Transaction& tx, const std::string& name,
                   const std::function<void(Stiffness&)>& edit) {
  checkReaches(tx, name, 0);
  editClip(tx, name, [&](Clip& clip) {
    Stiffness& settings = clip.stiffness ? *clip.stiffness : clip.stiffness.emplace();
    edit(settings);
    if (settings.bpmFixed) return;
    // Noted once: the request runs again when it is solved, and would chase a ramp for ever.
    settings.bpm = tx.await("tempo for " + name, [bpm = masterTempo(tx)] { return bpm; });
  });
}

/// Adds a command that does nothing but edit its clip's settings.
template <typename Arguments>
void onSettings(Handlers& handlers, pb::Command::KindCase kind,
                void (*edit)(Stiffness&, const Arguments&)) {
  handlers.on(kind, [edit](Transaction& tx, const Arguments& arguments) {
    editStiffness(tx, arguments.clip(), [&](Stiffness& settings) { edit(settings, arguments); });
  });
}

void setStiffnessPoint(Stiffness& settings, const pb::StiffnessPoint& point) {
  stiffness::setPoint(settings, {ClipSeconds(point.seconds()), point.stiffness()});
}

void setCurve(Stiffness& settings, const pb::StiffnessCurve& curve) {
  if (curve.points_size() % 2 != 0) {
    throw Error(ErrorCode::kInvalid,
                "the last point has no stiffness; give seconds and stiffness in pairs");
  }
  settings.points.clear();
  for (int i = 0; i < curve.points_size(); i += 2) {
    settings.points.push_back({ClipSeconds(curve.points(i)), curve.points(i + 1)});
  }
}

void addAnchor(Stiffness& settings, const pb::ClipSecond& at) {
  stiffness::addAnchor(settings, ClipSeconds(at.seconds()));
}

void eraseStiffness(Stiffness& settings, const pb::StiffnessErase& part) {
  stiffness::erase(settings, ClipSeconds(part.start()),
                   ClipSeconds(part.has_end() ? part.end() : part.start()));
}

void setSmoothing(Stiffness& settings, const pb::ClipSecond& width) {
  settings.smoothing = ClipSeconds(width.seconds());
}

void setMu(Stiffness& settings, const pb::StiffnessMu& weight) { settings.mu = weight.mu(); }

void setLimits(Stiffness& settings, const pb::StiffnessLimits& limits) {
  settings.leastStretch = limits.least();
  settings.greatestStretch =
      limits.has_greatest() ? std::optional(limits.greatest()) : std::nullopt;
}

void setShapingTempo(Stiffness& settings, const pb::StiffnessTempo& tempo) {
  settings.bpmFixed = tempo.has_bpm();
  settings.bpm = tempo.bpm();
}

void replaceSettings(Stiffness& settings, const pb::StiffnessSet& set) {
  settings = proto::decode(set.stiffness());
}

void paintRegion(Transaction& tx, const pb::StiffnessRegion& region) {
  checkReaches(tx, region.clip(), region.start());
  editStiffness(tx, region.clip(), [&](Stiffness& settings) {
    stiffness::paint(settings,
                     {ClipSeconds(region.start()), ClipSeconds(region.end()), region.stiffness()});
  });
}

void emphasise(Transaction& tx, const pb::StiffnessEmphasis& part) {
  checkReaches(tx, part.clip(), part.start());
  editStiffness(tx, part.clip(), [&](Stiffness& settings) {
    stiffness::emphasise(settings,
                         {ClipSeconds(part.start()), ClipSeconds(part.end()), part.factor()});
  });
}

void setSwing(Transaction& tx, const pb::StiffnessSwing& swing) {
  const WarpMap warp = tx.song().clip(swing.clip()).warp;
  editStiffness(tx, swing.clip(), [&](Stiffness& settings) {
    settings.swing = swing.has_share() ? swing.share() : kTripletSwing;
    settings.swingDivision = swing.has_division() ? swing.division() : Stiffness().swingDivision;
    if (const WarpMarker* marker = stiffness::markerInSwingsWay(warp, settings)) {
      tx.warn("warp markers still hold, so the note at the marker on beat " +
              decimal(marker->beat.value) + " stays straight; `warp remove` lets it swing");
    }
  });
}

std::vector<ClipSeconds> findAttacks(const MediaFolder& media, const ClipFile& file) {
  const audio::InputFile input = media.open(file.path);
  if (audio::contentHash(input) != file.hash) {
    throw Error(ErrorCode::kConflict, quote(file.path) + " has changed; `clip load` it again");
  }
  const audio::ClipAudio sound{
      std::make_shared<const audio::DecodedAudio>(audio::decodeAudio(input))};
  std::vector<ClipSeconds> attacks;
  for (const stretch::Transient& transient : stretch::findTransients(sound.source())) {
    attacks.emplace_back(static_cast<double>(transient.frame) / sound.decoded->info.rate);
  }
  return attacks;
}

void guardTransients(Transaction& tx, const pb::StiffnessTransients& how,
                     const MediaFolder& media) {
  const std::optional<ClipFile> file = tx.song().clip(how.clip()).file;
  if (!file) {
    throw Error(ErrorCode::kNotFound,
                "clip " + quote(how.clip()) + " has no audio; `clip load` gives it a file");
  }
  const auto& attacks = tx.await("attacks " + file->hash,
                                 [&media, file = *file] { return findAttacks(media, file); });
  if (attacks.empty()) tx.warn("clip " + quote(how.clip()) + " has no attacks, so none is stiff");
  stiffness::AttackGuard guard;
  if (how.has_stiffness()) guard.stiffness = how.stiffness();
  if (how.has_seconds()) guard.length = ClipSeconds(how.seconds());
  editStiffness(tx, how.clip(),
                [&](Stiffness& settings) { stiffness::guardAttacks(settings, attacks, guard); });
}

void listSettings(Transaction& tx, const pb::OfClip& of) {
  pb::Settings& list = *tx.result().mutable_settings();
  const auto add = [&](const char* setting, std::initializer_list<double> values) {
    pb::Settings::Row& row = *list.add_settings();
    row.set_setting(setting);
    row.mutable_values()->Add(values.begin(), values.end());
    return &row;
  };
  const std::optional<Stiffness>& settings = tx.song().clip(of.clip()).stiffness;
  if (!settings) return;
  add("tempo", {settings->bpm});
  add("mu", {settings->mu});
  add("smooth", {settings->smoothing.value});
  pb::Settings::Row* limits = add("limits", {settings->leastStretch});
  if (settings->greatestStretch) limits->add_values(*settings->greatestStretch);
  add("swing", {settings->swing, static_cast<double>(settings->swingDivision)});
  for (const auto& [start, end, factor] : settings->emphases)
    add("emphasis", {start.value, end.value, factor});
  for (const auto& [start, end, value] : settings->regions)
    add("region", {start.value, end.value, value});
  for (const auto& [seconds, value] : settings->points) add("point", {seconds.value, value});
  for (const ClipSeconds anchor : settings->anchors) add("anchor", {anchor.value});
}

void listStretches(Transaction& tx, const pb::OfClip& of) {
  const Clip& clip = tx.song().clip(of.clip());
  const double bpm = clip.stiffness ? clip.stiffness->bpm : masterTempo(tx);
  pb::Stretches& list = *tx.result().mutable_stretches();
  for (const WarpMarker& marker : clip.positions().markers()) {
    pb::Stretches::Row& row = *list.add_stretches();
    row.set_beat(marker.beat.value);
    row.set_seconds(marker.seconds.value);
    row.set_stretch(clip.positions().tempoAt(marker.beat) / bpm);
  }
}

}  // namespace

void addStiffnessCommands(Handlers& handlers, const MediaFolder& media) {
  using pb::Command;
  onSettings(handlers, Command::kStiffnessPoint, setStiffnessPoint);
  onSettings(handlers, Command::kStiffnessCurve, setCurve);
  onSettings(handlers, Command::kStiffnessAnchor, addAnchor);
  onSettings(handlers, Command::kStiffnessErase, eraseStiffness);
  onSettings(handlers, Command::kStiffnessSmooth, setSmoothing);
  onSettings(handlers, Command::kStiffnessMu, setMu);
  onSettings(handlers, Command::kStiffnessLimits, setLimits);
  onSettings(handlers, Command::kStiffnessTempo, setShapingTempo);
  onSettings(handlers, Command::kStiffnessSet, replaceSettings);
  handlers.on(Command::kStiffnessRegion, paintRegion);
  handlers.on(Command::kStiffnessEmphasis, emphasise);
  handlers.on(Command::kStiffnessSwing, setSwing);
  handlers.on(Command::kStiffnessList, listSettings);
  handlers.on(Command::kStiffnessStretch, listStretches);
  handlers.on(Command::kStiffnessTransients,
              [&media](Transaction& tx, const pb::StiffnessTransients& how) {
                guardTransients(tx, how, media);
              });
  handlers.on(Command::kStiffnessClear, [](Transaction& tx, const pb::OfClip& of) {
    editClip(tx, of.clip(), [](Clip& clip) { clip.stiffness.reset(); });
  });
}

}  // namespace tactus::server
