#include "server/core/history.hpp"

#include <algorithm>

#include <tactus/error.hpp>

#include "proto/song_codec.hpp"

namespace tactus::server {
namespace {

bool replacesWhole(const pb::Change& change) {
  return change.has_map() || change.has_meters() || change.has_warp();
}

/// Two edits moved the same thing if together they change no more than the second does alone.
bool movesTheSame(const proto::Changes& together, const proto::Changes& alone) {
  return std::equal(together.begin(), together.end(), alone.begin(), alone.end(),
                    [](const pb::Change& a, const pb::Change& b) {
                      return a.kind_case() == b.kind_case() && !replacesWhole(a);
                    });
}

void keepLaunches(Song& next, const Song& current, const pb::Change::OfDeck& change) {
  const Deck* playing = current.decks.find(change.after().name());
  if (playing == nullptr || !change.has_before()) return;
  Deck deck = proto::decode(change.after());
  const Deck before = proto::decode(change.before());
  if (deck.launches != before.launches || deck.clip != before.clip) return;
  deck.clip = playing->clip;
  deck.launches = playing->launches;
  next.decks.set(change.after().name(), deck);
}

}  // namespace

void History::record(const Song& before, const Song& after, const Drag& drag, ServerTime now) {
  proto::Changes forth = proto::diff(before, after);
  if (forth.empty()) return;
  const bool mayJoin =
      !drag.key.empty() && drag.key == dragKey_ && (drag.named || now - lastEdit_ < kDragPause);
  dragKey_ = drag.key;
  lastEdit_ = now;
  undone_.clear();

  if (mayJoin) {
    const Song start = replay(before, done_.back()->back);
    proto::Changes together = proto::diff(start, after);
    if (drag.named || movesTheSame(together, forth)) {
      done_.pop_back();
      // A drag that is back where it began leaves no step.
      if (together.empty()) return dragKey_.clear();
      return push(start, after, std::move(together));
    }
  }
  push(before, after, std::move(forth));
}

Song History::undo(const Song& song) {
  if (done_.empty()) throw Error(ErrorCode::kNotFound, "there is nothing to undo");
  Song result = replay(song, done_.back()->back);
  undone_.push_back(std::move(done_.back()));
  done_.pop_back();
  dragKey_.clear();
  return result;
}

Song History::redo(const Song& song) {
  if (undone_.empty()) throw Error(ErrorCode::kNotFound, "there is nothing to redo");
  Song result = replay(song, undone_.back()->forth);
  done_.push_back(std::move(undone_.back()));
  undone_.pop_back();
  return result;
}

void History::push(const Song& before, const Song& after, proto::Changes forth) {
  Step step{proto::diff(after, before), std::move(forth), 0};
  step.bytes = step.back.SpaceUsedExcludingSelfLong() + step.forth.SpaceUsedExcludingSelfLong();
  done_.push_back(std::make_shared<const Step>(std::move(step)));

  std::size_t bytes = 0;
  for (const auto& kept : done_) bytes += kept->bytes;
  while (done_.size() > kMaxSteps || (done_.size() > 1 && bytes > kMaxBytes)) {
    bytes -= done_.front()->bytes;
    done_.erase(done_.begin());
  }
}

Song replay(const Song& song, const proto::Changes& changes) {
  Song next = proto::patch(song, changes);
  for (const pb::Change& change : changes) {
    if (change.has_deck()) keepLaunches(next, song, change.deck());
  }
  dropOrphans(next);
  return next;
}

}  // namespace tactus::server
