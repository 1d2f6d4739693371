#include <algorithm>

#include "proto/changes.hpp"
#include "proto/song_codec.hpp"

namespace tactus::proto {
namespace {

/// One item added, removed, or changed and perhaps moved: its index on each side that has it.
struct ItemEdit {
  std::optional<std::size_t> before;
  std::optional<std::size_t> after;
};

/// Nothing if the lists, which must differ, differ in more than one item.
template <typename Item>
std::optional<ItemEdit> oneEdit(const std::vector<Item>& before, const std::vector<Item>& after) {
  auto [old, fresh] = std::mismatch(before.begin(), before.end(), after.begin(), after.end());
  auto oldEnd = before.end();
  auto freshEnd = after.end();
  while (oldEnd != old && freshEnd != fresh && oldEnd[-1] == freshEnd[-1]) --oldEnd, --freshEnd;

  const std::size_t first = old - before.begin();
  const std::size_t oldCount = oldEnd - old;
  const std::size_t freshCount = freshEnd - fresh;
  if (oldCount == 0 && freshCount == 1) return ItemEdit{{}, first};
  if (oldCount == 1 && freshCount == 0) return ItemEdit{first, {}};
  if (oldCount != freshCount) return std::nullopt;

  // A marker dragged past its neighbours shifts each of them by one place.
  const std::size_t last = first + oldCount - 1;
  if (std::equal(old + 1, oldEnd, fresh)) return ItemEdit{first, last};
  if (std::equal(fresh + 1, freshEnd, old)) return ItemEdit{last, first};
  return std::nullopt;
}

/// Adds one change, which `kindOf` picks out, if a single item differs.
template <typename Item, typename KindOf>
bool diffOneItem(const std::vector<Item>& before, const std::vector<Item>& after, KindOf kindOf) {
  const auto edit = oneEdit(before, after);
  if (!edit) return false;
  auto* change = kindOf();
  if (edit->before) *change->mutable_before() = encode(before[*edit->before]);
  if (edit->after) *change->mutable_after() = encode(after[*edit->after]);
  return true;
}

pb::Segment segmentOf(const TempoMap& map, std::size_t index) {
  const TempoSegment segment = map.segment(index);
  pb::Segment out;
  *out.mutable_marker() = encode(map.markers()[index]);
  out.set_start_beat(segment.startBeat.value);
  out.set_start_seconds(segment.startSeconds.value);
  out.set_start_bpm(segment.startBpm);
  out.set_end_seconds(segment.endSeconds.value);
  return out;
}

pb::Segment initialSegmentOf(const TempoMap& map) {
  pb::Segment out;
  *out.mutable_marker() = encode(TempoMarker{Beats(0), map.initialBpm()});
  out.set_start_bpm(map.initialBpm());
  return out;
}

bool diffOneMarker(const TempoMap& before, const TempoMap& after, Changes& changes) {
  const auto edit = oneEdit(before.markers(), after.markers());
  if (!edit) return false;
  auto* change = changes.Add()->mutable_marker();
  if (edit->before) *change->mutable_before() = segmentOf(before, *edit->before);
  if (edit->after) *change->mutable_after() = segmentOf(after, *edit->after);
  return true;
}

// Several small edits go as a whole new map, since pins may not hold on the way between them.
void diffTempo(const TempoMap& before, const TempoMap& after, Changes& changes) {
  if (before.identical(after)) return;
  const bool initial = before.initialBpm() != after.initialBpm();
  const bool markers = before.markers() != after.markers();
  const bool pins = before.pins() != after.pins();
  if (!initial && !markers && !pins) return;

  if (initial && !markers && !pins) {
    auto* change = changes.Add()->mutable_marker();
    *change->mutable_before() = initialSegmentOf(before);
    *change->mutable_after() = initialSegmentOf(after);
    return;
  }
  if (!initial && !pins && diffOneMarker(before, after, changes)) return;
  const auto pinChange = [&] { return changes.Add()->mutable_pin(); };
  if (!initial && !markers && diffOneItem(before.pins(), after.pins(), pinChange)) return;
  *changes.Add()->mutable_map() = encode(after);
}

void diffMeters(const MeterMap& before, const MeterMap& after, Changes& changes) {
  if (before == after) return;
  const auto meterChange = [&] { return changes.Add()->mutable_meter(); };
  if (diffOneItem(before.meters(), after.meters(), meterChange)) return;
  *changes.Add()->mutable_meters() = encode(after);
}

void diffWarp(const std::string& clip, const WarpMap& before, const WarpMap& after,
              Changes& changes) {
  if (before == after) return;
  const bool sameEnd = before.hasEndTempo() == after.hasEndTempo() &&
                       (!after.hasEndTempo() || before.endTempo() == after.endTempo());
  const auto markerChange = [&] {
    auto* change = changes.Add()->mutable_warp_marker();
    change->set_clip(clip);
    return change;
  };
  if (sameEnd && diffOneItem(before.markers(), after.markers(), markerChange)) return;
  auto* change = changes.Add()->mutable_warp();
  change->set_clip(clip);
  *change->mutable_warp() = encode(after);
}

pb::Change::ClipEntry entryOf(const std::string& name, const Clip& clip) {
  pb::Change::ClipEntry entry;
  entry.set_name(name);
  if (clip.file) *entry.mutable_file() = encode(*clip.file);
  return entry;
}

void diffClip(const std::string& name, const Clip* before, const Clip* after, Changes& changes) {
  if (before == nullptr || after == nullptr || before->file != after->file) {
    auto* change = changes.Add()->mutable_clip();
    if (before != nullptr) *change->mutable_before() = entryOf(name, *before);
    if (after != nullptr) *change->mutable_after() = entryOf(name, *after);
  }
  if (after == nullptr) return;

  const Clip blank;
  const Clip& old = before != nullptr ? *before : blank;
  diffWarp(name, old.warp, after->warp, changes);
  if (old.stiffness != after->stiffness || old.solved != after->solved) {
    auto* change = changes.Add()->mutable_stiffness();
    change->set_clip(name);
    if (after->stiffness) *change->mutable_stiffness() = encode(*after->stiffness);
    if (after->solved) *change->mutable_solved() = encode(*after->solved);
  }
}

template <typename Value>
bool same(const Value* before, const Value* after) {
  return before != nullptr && after != nullptr && *before == *after;
}

}  // namespace

Changes diff(const Song& before, const Song& after) {
  Changes changes;
  diffTempo(before.tempo, after.tempo, changes);
  diffMeters(before.meters, after.meters, changes);
  forEachEdit(before.clips, after.clips, [&](const auto& name, const Clip* was, const Clip* is) {
    diffClip(name, was, is, changes);
  });
  forEachEdit(before.decks, after.decks, [&](const auto& name, const Deck* was, const Deck* is) {
    if (same(was, is)) return;
    auto* change = changes.Add()->mutable_deck();
    if (was != nullptr) *change->mutable_before() = encode(name, *was);
    if (is != nullptr) *change->mutable_after() = encode(name, *is);
  });
  forEachEdit(before.strokes, after.strokes, [&](const auto&, const Stroke* was, const Stroke* is) {
    if (same(was, is)) return;
    auto* change = changes.Add()->mutable_stroke();
    if (was != nullptr) *change->mutable_before() = encode(*was);
    if (is != nullptr) *change->mutable_after() = encode(*is);
  });
  if (before.canvas != after.canvas) *changes.Add()->mutable_canvas() = encode(after.canvas);
  if (before.click != after.click) *changes.Add()->mutable_click() = encode(after.click);
  if (before.lead != after.lead) changes.Add()->mutable_lead()->set_deck(after.lead);
  return changes;
}

}  // namespace tactus::proto
