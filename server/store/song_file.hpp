#pragma once

#include <optional>
#include <vector>

#include "server/core/publication.hpp"
#include "server/store/database.hpp"
#include "server/store/state_folder.hpp"

namespace tactus::server {

/// Which clock a stored timeline's times are on.
struct ClockStamp {
  std::uint64_t boot = 0;
  std::uint64_t clock = 0;

  bool operator==(const ClockStamp&) const = default;
};

struct Stored {
  proto::Replica replica;
  std::vector<PendingChange> pending;
  ServerTime effective;
  ClockStamp stamp;
  std::vector<Receipt> receipts;
};

/// song.db: a whole song, the changes made since, and the timeline. Blocks on the disk, and is for
/// one thread at a time. docs/storage.md gives the format.
class SongFile {
 public:
  static constexpr std::int64_t kFormat = 1;

  /// Makes the file if there is none. Throws Error, and leaves it alone, if it is damaged or newer.
  explicit SongFile(const StateFolder& folder);
  /// Leaves the one file.
  ~SongFile();

  /// What the file held when it was opened; nothing if no song was ever saved. Call it once.
  std::optional<Stored> takeStored() { return std::move(stored_); }

  /// Returns once `latest` is durable. Throws Error if it is not.
  void save(const Publication& latest, ClockStamp stamp, const std::vector<Receipt>& receipts);

 private:
  /// What the file holds of the song.
  struct Contents {
    Song song;
    std::uint32_t checksum = 0;
    std::size_t parts = 0;
    std::size_t wholeBytes = 0;
    std::size_t changeBytes = 0;

    void count(std::string_view part);
  };

  void verify() const;
  void load();
  void write(const Publication& latest, ClockStamp stamp, const std::vector<Receipt>& receipts,
             bool afresh);

  std::filesystem::path path_;
  Database database_;
  std::optional<Stored> stored_;
  Contents contents_;
};

}  // namespace tactus::server
