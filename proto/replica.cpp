#include "proto/replica.hpp"

#include "proto/changes.hpp"
#include "proto/song_codec.hpp"
#include "proto/timeline_codec.hpp"

namespace tactus::proto {

Replica Replica::from(const pb::Snapshot& snapshot) {
  Song song = decode(snapshot.song());
  Timeline timeline(decode(snapshot.spans(), song.tempo));
  return {snapshot.revision(), std::move(song), std::move(timeline)};
}

pb::Snapshot Replica::snapshot() const {
  pb::Snapshot out;
  out.set_revision(revision);
  *out.mutable_song() = encode(song);
  *out.mutable_spans() = encode(timeline, song.tempo);
  return out;
}

Replica::Outcome Replica::apply(const pb::Update& update) {
  if (update.revision() <= revision) return Outcome::kOld;
  if (update.revision() != revision + 1) return Outcome::kGap;

  Song next = patch(song, update.changes());
  if (update.has_splice_ns()) {
    timeline.apply({decodeTime(update.splice_ns()), decode(update.spans(), next.tempo)});
  }
  timeline.dropBefore(decodeTime(update.keep_from_ns()));
  timeline.condense(next.tempo);
  song = std::move(next);
  revision = update.revision();
  return Outcome::kApplied;
}

}  // namespace tactus::proto
