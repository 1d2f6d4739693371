#include <tactus/error.hpp>
#include <tactus/tempo_editor.hpp>

namespace tactus {
namespace {

using enum TempoEvent::Kind;

/// The segment of the marker at `beat`, which exists, or of the initial tempo.
TempoSegment segmentAt(const TempoMap& map, Beats beat) {
  if (const auto index = map.find(beat)) return map.segment(*index);
  TempoSegment initial;
  initial.startBpm = initial.endBpm = map.initialBpm();
  return initial;
}

}  // namespace

void TempoEditor::add(const TempoMarker& marker) {
  const TempoMap edited = map_.add(marker);
  commit(edited, {.kind = kAdded, .after = segmentAt(edited, marker.beat)});
}

void TempoEditor::change(Beats beat, const TempoMarker& marker) {
  const TempoMap edited = map_.change(beat, marker);
  commit(edited, {kChanged, segmentAt(map_, beat), segmentAt(edited, marker.beat)});
}

void TempoEditor::jump(Beats beat, std::optional<double> bpm) {
  const TempoMap edited = map_.jump(beat, bpm);
  commit(edited, {kChanged, segmentAt(map_, beat), segmentAt(edited, beat)});
}

void TempoEditor::remove(Beats beat) {
  const TempoMap edited = map_.remove(beat);
  commit(edited, {.kind = kRemoved, .before = segmentAt(map_, beat)});
}

void TempoEditor::pin(Beats beat, SongSeconds seconds) {
  commit(map_.pin(beat, seconds), {.kind = kPinned, .pin = Pin{beat, seconds}});
}

void TempoEditor::unpin(Beats beat) {
  commit(map_.unpin(beat), {.kind = kUnpinned, .pin = Pin{beat, map_.secondsAt(beat)}});
}

TempoEditor::ListenerId TempoEditor::listen(TempoEvent::Kind kind, Listener listener) {
  if (!listener) throw Error(ErrorCode::kInvalid, "the listener is empty; give a function");
  const ListenerId id{nextId_++};
  subscriptions_.emplace(id, Subscription{kind, std::make_shared<Listener>(std::move(listener))});
  return id;
}

void TempoEditor::unlisten(ListenerId id) {
  if (subscriptions_.erase(id) == 0) {
    throw Error(ErrorCode::kNotFound, "there is no such listener; give an id from listen(), once");
  }
}

void TempoEditor::unlisten(TempoEvent::Kind kind) {
  std::erase_if(subscriptions_, [&](const auto& entry) { return entry.second.kind == kind; });
}

void TempoEditor::commit(TempoMap edited, const TempoEvent& event) {
  map_ = std::move(edited);
  // A copy, because a listener may change the list, even by removing itself.
  const auto audience = subscriptions_;
  for (const auto& [id, subscription] : audience) {
    if (subscription.kind == event.kind && subscriptions_.contains(id)) {
      (*subscription.listener)(event);
    }
  }
}

}  // namespace tactus
