#pragma once

#include <functional>
#include <string>
#include <vector>

#include "clients/bela/follow/song_copy.hpp"

namespace tactus {
namespace bela {

/// Keeps a copy of the song: events say which lists are stale, and a round of questions, one at a
/// time, fetches those again. It does no I/O, and copes with any packet being lost.
class SongFetcher {
 public:
  using Send = std::function<void(const Message&)>;

  explicit SongFetcher(Send send) : send_(std::move(send)) {}

  /// For a new subscription, which may be to another song.
  void startOver();
  /// `kind` is the last word of the event's address.
  void onEvent(const std::string& kind, double revision);
  /// A revision that no event has brought shows that one was lost.
  void onRevision(double revision);
  void onReply(const std::string& address, Reader values, LocalTime now);
  /// Whether `address` is that of the open question.
  bool awaits(const std::string& address) const { return address == asked_; }

  /// Asks what is due. True if a round has ended, and song() is whole.
  bool step(LocalTime now);
  const SongCopy& song() const { return song_; }

 private:
  enum Part : unsigned { kClips = 1, kDecks = 2, kCanvas = 4, kStrokes = 8, kAll = 15 };

  void beginRound(LocalTime now);
  bool askNext(LocalTime now);
  void ask(const Message& question, LocalTime now);
  bool collectPage(Reader& page);
  void take(const std::string& address, Reader values, LocalTime now);

  Send send_;
  SongCopy song_;
  double revision_ = 0;
  unsigned stale_ = 0;

  bool inRound_ = false;
  unsigned unanswered_ = 0;  ///< The parts that this round has still to fetch.
  LocalTime roundBegan_;
  LocalTime refreshed_;  ///< When a round last took in all parts.

  std::string asked_;  ///< Empty if no question is open.
  LocalTime lastHeard_;
  std::map<std::size_t, Atoms> pages_;
  std::string warpClip_;  ///< Whose markers are being fetched, and those that have come.
  std::vector<WarpMarker> markers_;
};

}  // namespace bela
}  // namespace tactus
