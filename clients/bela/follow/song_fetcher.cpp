#include "clients/bela/follow/song_fetcher.hpp"

#include <algorithm>
#include <utility>

namespace tactus {
namespace bela {
namespace {

using std::chrono::milliseconds;

constexpr milliseconds kPatience{300};
/// A drag makes events faster than this, and each round takes in all that came before it.
constexpr milliseconds kLeastRoundGap{20};
/// A locate can carry the playhead past a deck's gate, and no event says when it has opened.
constexpr milliseconds kPendingRoundGap{100};
/// One event of several in a revision can be lost unnoticed.
constexpr std::chrono::seconds kRefreshInterval{30};

const char* const kClipList = "/tactus/clip/list";
const char* const kDeckList = "/tactus/deck/list";
const char* const kStrokeCanvas = "/tactus/stroke/canvas";
const char* const kStrokeList = "/tactus/stroke/list";
const char* const kStretches = "/tactus/stiffness/stretch";
const char* const kWarpSeconds = "/tactus/warp/seconds";

/// The horizon tells all we need of these.
bool isOfTheTimeline(const std::string& kind) {
  const auto kinds = {"transport", "marker", "pin", "map", "meter", "meters", "click", "lead"};
  return std::find(kinds.begin(), kinds.end(), kind) != kinds.end();
}

/// One more marker here carries the clip's end tempo, which no list gives.
Beats beatAfter(const std::vector<WarpMarker>& markers) {
  return (markers.empty() ? Beats(0) : markers.back().beat) + Beats(1);
}

bool isPending(const std::pair<const std::string, DeckRow>& deck) { return deck.second.pending; }

}  // namespace

void SongFetcher::startOver() {
  stale_ = kAll;
  revision_ = -1;
}

void SongFetcher::onEvent(const std::string& kind, double revision) {
  onRevision(revision - 1);
  revision_ = std::max(revision_, revision);
  if (kind == "deck") {
    stale_ |= kDecks;
  } else if (kind == "stroke") {
    stale_ |= kStrokes;
  } else if (kind == "canvas") {
    stale_ |= kCanvas;
  } else if (!isOfTheTimeline(kind)) {
    stale_ |= kClips | kDecks;
  }
  if (kind == "song") stale_ = kAll;
}

void SongFetcher::onRevision(double revision) {
  if (revision <= revision_) return;
  revision_ = revision;
  stale_ = kAll;
}

bool SongFetcher::step(LocalTime now) {
  if (!asked_.empty()) {
    if (now - lastHeard_ < kPatience) return false;
    // A reply does not name its clip. Starting again from the clips keeps a late one from being
    // taken for the answer to another question.
    asked_.clear();
    stale_ |= unanswered_ | kClips;
    inRound_ = false;
  }
  if (!inRound_) beginRound(now);
  if (!inRound_ || askNext(now)) return false;
  inRound_ = false;
  return true;
}

void SongFetcher::beginRound(LocalTime now) {
  if (now - roundBegan_ < kLeastRoundGap) return;
  if (now - refreshed_ > kRefreshInterval) stale_ = kAll;
  if (now - roundBegan_ > kPendingRoundGap &&
      std::any_of(song_.decks.begin(), song_.decks.end(), isPending)) {
    stale_ |= kDecks;
  }
  if (stale_ == 0) return;
  if (stale_ == kAll) refreshed_ = now;
  unanswered_ = stale_;
  stale_ = 0;
  inRound_ = true;
  roundBegan_ = now;
}

/// False if nothing is left to ask.
bool SongFetcher::askNext(LocalTime now) {
  const std::pair<Part, const char*> lists[] = {
      {kClips, kClipList}, {kDecks, kDeckList}, {kCanvas, kStrokeCanvas}, {kStrokes, kStrokeList}};
  for (const auto& list : lists) {
    if ((unanswered_ & list.first) == 0) continue;
    ask({list.second, {}}, now);
    return true;
  }
  for (const auto& deck : song_.decks) {
    warpClip_ = deck.second.clip;
    const bool needed = deck.second.sounds() && song_.clips.count(warpClip_) != 0;
    if (!needed || song_.warps.count(warpClip_) != 0) continue;
    ask({kStretches, {warpClip_}}, now);
    return true;
  }
  return false;
}

void SongFetcher::ask(const Message& question, LocalTime now) {
  asked_ = question.address;
  lastHeard_ = now;
  pages_.clear();
  send_(question);
}

void SongFetcher::onReply(const std::string& address, Reader values, LocalTime now) {
  if (!awaits(address)) return;
  lastHeard_ = now;
  if (address == kStrokeCanvas || address == kWarpSeconds) return take(address, values, now);
  if (!collectPage(values)) return;
  Atoms list;
  for (const auto& page : pages_) list.insert(list.end(), page.second.begin(), page.second.end());
  take(address, Reader(list), now);
}

/// True once all pages are in.
bool SongFetcher::collectPage(Reader& page) {
  const std::size_t number = page.count();
  const std::size_t count = page.count();
  pages_[number] = page.rest();
  return pages_.size() == count;
}

/// If this throws, the question stays open until patience runs out.
void SongFetcher::take(const std::string& address, Reader values, LocalTime now) {
  if (address == kClipList) {
    song_.clips = readClips(values);
    song_.warps.clear();
    unanswered_ &= ~kClips;
  } else if (address == kDeckList) {
    song_.decks = readDecks(values);
    unanswered_ &= ~kDecks;
  } else if (address == kStrokeCanvas) {
    song_.canvas = readCanvas(values);
    unanswered_ &= ~kCanvas;
  } else if (address == kStrokeList) {
    song_.strokes = readStrokes(values);
    unanswered_ &= ~kStrokes;
  } else if (address == kStretches) {
    markers_ = readStretches(values);
    return ask({kWarpSeconds, {warpClip_, beatAfter(markers_).value}}, now);
  } else {
    const ClipSeconds seconds(values.number());
    // They disagree if an edit came between the two answers. Its event brings another round.
    if (markers_.empty() || seconds > markers_.back().seconds) {
      markers_.push_back({beatAfter(markers_), seconds});
    }
    song_.warps[warpClip_] = WarpMap(std::move(markers_));
  }
  asked_.clear();
}

}  // namespace bela
}  // namespace tactus
