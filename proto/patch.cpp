#include <tactus/error.hpp>

#include "proto/changes.hpp"
#include "proto/song_codec.hpp"

namespace tactus::proto {
namespace {

TempoMap patched(const TempoMap& map, const pb::Change::OfMarker& change) {
  const Beats beat(change.before().marker().beat());
  if (!change.has_after()) return map.remove(beat);
  const TempoMarker marker = decode(change.after().marker());
  return change.has_before() ? map.change(beat, marker) : map.add(marker);
}

/// Takes one pin or warp marker out and puts another in, as one step: with only the first done,
/// the list might not be valid.
template <typename Item, typename Change>
std::vector<Item> patchedPins(std::vector<Item> items, const Change& change) {
  if (change.has_before()) {
    std::erase_if(items,
                  [&](const Item& item) { return item.beat.value == change.before().beat(); });
  }
  if (change.has_after()) {
    const Item added{Beats(change.after().beat()),
                     decltype(Item::seconds)(change.after().seconds())};
    items.insert(std::ranges::lower_bound(items, added.beat, std::less(), &Item::beat), added);
  }
  return items;
}

MeterMap patched(const MeterMap& map, const pb::Change::OfMeter& change) {
  std::vector<Meter> meters = map.meters();
  if (change.has_before()) std::erase(meters, decode(change.before()));
  if (change.has_after()) meters.push_back(decode(change.after()));
  return MeterMap(std::move(meters));
}

template <typename Edit>
void editClip(Song& song, const std::string& name, Edit edit) {
  Clip clip = song.clip(name);
  edit(clip);
  song.clips.set(name, std::move(clip));
}

void patchClip(Song& song, const pb::Change::OfClip& change) {
  if (!change.has_after()) return song.clips.erase(change.before().name());
  const auto& entry = change.after();
  const Clip* old = song.clips.find(entry.name());
  Clip clip = old != nullptr ? *old : Clip();
  clip.file = entry.has_file() ? std::optional(decode(entry.file())) : std::nullopt;
  song.clips.set(entry.name(), std::move(clip));
}

void patchOne(Song& song, const pb::Change& change) {
  switch (change.kind_case()) {
    case pb::Change::kMarker:
      song.tempo = patched(song.tempo, change.marker());
      break;
    case pb::Change::kPin:
      song.tempo = TempoMap(song.tempo.initialBpm(), song.tempo.markers(),
                            patchedPins(song.tempo.pins(), change.pin()));
      break;
    case pb::Change::kMap:
      song.tempo = decode(change.map());
      break;
    case pb::Change::kMeter:
      song.meters = patched(song.meters, change.meter());
      break;
    case pb::Change::kMeters:
      song.meters = decode(change.meters().meters());
      break;
    case pb::Change::kClip:
      patchClip(song, change.clip());
      break;
    case pb::Change::kWarpMarker:
      editClip(song, change.warp_marker().clip(), [&](Clip& clip) {
        clip.warp = WarpMap(patchedPins(clip.warp.markers(), change.warp_marker()),
                            clip.warp.hasEndTempo() ? clip.warp.endTempo() : 0);
      });
      break;
    case pb::Change::kWarp:
      editClip(song, change.warp().clip(),
               [&](Clip& clip) { clip.warp = decode(change.warp().warp()); });
      break;
    case pb::Change::kStiffness:
      editClip(song, change.stiffness().clip(), [&to = change.stiffness()](Clip& clip) {
        clip.stiffness = to.has_stiffness() ? std::optional(decode(to.stiffness())) : std::nullopt;
        clip.solved = to.has_solved() ? std::optional(decode(to.solved())) : std::nullopt;
      });
      break;
    case pb::Change::kDeck:
      if (!change.deck().has_after()) return song.decks.erase(change.deck().before().name());
      song.decks.set(change.deck().after().name(), decode(change.deck().after()));
      break;
    case pb::Change::kStroke:
      if (!change.stroke().has_after()) return song.strokes.erase(change.stroke().before().id());
      song.strokes.set(change.stroke().after().id(), decode(change.stroke().after()));
      break;
    case pb::Change::kCanvas:
      song.canvas = decode(change.canvas());
      break;
    case pb::Change::kClick:
      song.click = decode(change.click());
      break;
    case pb::Change::kLead:
      song.lead = change.lead().deck();
      break;
    case pb::Change::kTransport:
    case pb::Change::KIND_NOT_SET:
      break;
  }
}

}  // namespace

Song patch(Song song, const Changes& changes) {
  for (const pb::Change& change : changes) patchOne(song, change);
  return song;
}

}  // namespace tactus::proto
