#include "server/store/song_file.hpp"

#include <sqlite3.h>
#include <tactus/error.hpp>
#include <zlib.h>

#include "proto/changes.hpp"
#include "proto/framing.hpp"
#include "proto/song_codec.hpp"
#include "proto/timeline_codec.hpp"
#include "server/core/receipts.hpp"

namespace tactus::server {
namespace {

namespace fs = std::filesystem;

constexpr std::int64_t kApplicationId = 0x54435453;  // "TCTS"
/// Past these the song is written whole again, which keeps the file small and its opening quick.
constexpr std::size_t kMostParts = 256;
constexpr std::size_t kSpareBytes = std::size_t{1} << 20;

std::uint32_t checksumWith(std::uint32_t checksum, std::string_view bytes) {
  return crc32_z(checksum, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

std::int64_t asSigned(std::uint64_t value) { return static_cast<std::int64_t>(value); }

// It takes its name only when complete, so a song.db that lacks anything is a damaged one.
fs::path existingFile(const StateFolder& folder) {
  fs::path path = folder.path() / "song.db";
  if (fs::exists(fs::symlink_status(path))) return path;
  const fs::path draft = folder.path() / "song.db.new";
  fs::remove(draft);
  Database database(draft);
  database.transact([&] {
    database.run("PRAGMA application_id = " + std::to_string(kApplicationId));
    database.run("PRAGMA user_version = " + std::to_string(SongFile::kFormat));
    database.run("CREATE TABLE song (part INTEGER PRIMARY KEY, bytes BLOB)");
    database.run("CREATE TABLE head (timeline BLOB, effective_ns, boot, clock, checksum)");
    database.run("CREATE TABLE pending (kind, travel, quantum, bpm)");
    database.run("CREATE TABLE receipts (client INTEGER PRIMARY KEY, request, revision)");
  });
  folder.rename(draft, path);
  return path;
}

std::int64_t pragma(const Database& database, const std::string& name) {
  Statement statement = database.query("PRAGMA " + name);
  statement.step();
  return statement.whole(0);
}

Error damaged(const fs::path& path, const std::string& cause) {
  return {ErrorCode::kInvalid, path.string() + " is damaged (" + cause +
                                   ") and is left as it is; restore a backup, or move it away"};
}

}  // namespace

void SongFile::Contents::count(std::string_view part) {
  checksum = checksumWith(checksum, part);
  (parts++ == 0 ? wholeBytes : changeBytes) += part.size();
}

SongFile::SongFile(const StateFolder& folder) try : path_(existingFile(folder)), database_(path_) {
  verify();
  try {
    load();
  } catch (const Error& error) {
    throw damaged(path_, error.what());
  }
  // Not WAL: damage to a log would silently lose the edits after it, where here all is in one file.
  database_.run("PRAGMA journal_mode = PERSIST");
  database_.run("PRAGMA synchronous = FULL");
} catch (const DatabaseFault& fault) {
  const fs::path path = folder.path() / "song.db";
  if (fault.code == SQLITE_CORRUPT || fault.code == SQLITE_NOTADB || fault.code == SQLITE_ERROR) {
    throw damaged(path, fault.what());
  }
  throw Error(ErrorCode::kUnavailable, "cannot open " + path.string() + ": " + fault.what() +
                                           "; check the folder's owner and its free space");
}

SongFile::~SongFile() {
  try {
    database_.run("PRAGMA journal_mode = DELETE");
  } catch (const DatabaseFault&) {
    // The journal that stays behind is idle, and does no harm.
  }
}

void SongFile::verify() const {
  if (pragma(database_, "application_id") != kApplicationId) {
    throw damaged(path_, "it is not a Tactus store");
  }
  if (const std::int64_t format = pragma(database_, "user_version"); format != kFormat) {
    throw Error(ErrorCode::kInvalid, path_.string() + " has format " + std::to_string(format) +
                                         ", and this tactusd reads format " +
                                         std::to_string(kFormat) +
                                         "; it is left as it is, so open it with a newer tactusd");
  }
  Statement check = database_.query("PRAGMA integrity_check(1)");
  check.step();
  if (check.bytes(0) != "ok") throw damaged(path_, "it fails SQLite's integrity check");
}

void SongFile::load() {
  for (Statement part = database_.query("SELECT bytes FROM song ORDER BY part"); part.step();) {
    if (contents_.parts == 0) {
      pb::Song whole;
      proto::parse(part.bytes(0), whole);
      contents_.song = proto::decode(whole);
    } else {
      pb::Update update;
      proto::parse(part.bytes(0), update);
      contents_.song = proto::patch(contents_.song, update.changes());
    }
    contents_.count(part.bytes(0));
  }

  Statement head =
      database_.query("SELECT timeline, effective_ns, boot, clock, checksum FROM head");
  const bool saved = head.step();
  if (!saved && contents_.parts == 0) return;
  if (!saved || head.whole(4) != checksumWith(contents_.checksum, head.bytes(0))) {
    throw Error(ErrorCode::kInvalid, "its checksum is wrong");
  }
  pb::Snapshot timeline;
  proto::parse(head.bytes(0), timeline);
  Stored& stored = stored_.emplace();
  stored.replica = {timeline.revision(), contents_.song,
                    Timeline(proto::decode(timeline.spans(), contents_.song.tempo))};
  stored.effective = proto::decodeTime(head.whole(1));
  stored.stamp = {static_cast<std::uint64_t>(head.whole(2)),
                  static_cast<std::uint64_t>(head.whole(3))};

  for (Statement row = database_.query("SELECT * FROM pending ORDER BY rowid"); row.step();) {
    stored.pending.push_back({static_cast<PendingChange::Kind>(row.whole(0)), Beats(row.number(1)),
                              Beats(row.number(2)), row.number(3)});
  }
  for (Statement row = database_.query("SELECT * FROM receipts ORDER BY revision"); row.step();) {
    stored.receipts.push_back(
        {static_cast<std::uint64_t>(row.whole(0)), static_cast<std::uint64_t>(row.whole(1))});
  }
}

void SongFile::save(const Publication& latest, ClockStamp stamp,
                    const std::vector<Receipt>& receipts) {
  const bool crowded =
      contents_.parts > kMostParts || contents_.changeBytes > contents_.wholeBytes + kSpareBytes;
  try {
    try {
      write(latest, stamp, receipts, crowded || contents_.parts == 0);
    } catch (const DatabaseFault& fault) {
      // A disk with no room for the whole song may still have room for a change.
      if (!crowded || fault.code != SQLITE_FULL) throw;
      write(latest, stamp, receipts, false);
    }
  } catch (const DatabaseFault& fault) {
    // After any other fault there is no knowing whether the commit took.
    if (fault.code != SQLITE_FULL) contents_ = {};
    throw Error(ErrorCode::kUnavailable, std::string("the song cannot be saved (") + fault.what() +
                                             "); free space on the --state disk, then try again");
  }
}

void SongFile::write(const Publication& latest, ClockStamp stamp,
                     const std::vector<Receipt>& receipts, bool afresh) {
  const proto::Replica& replica = latest.replica;
  Contents next = afresh ? Contents() : contents_;
  pb::Update update;
  if (!afresh) *update.mutable_changes() = proto::diff(next.song, replica.song);
  const std::string part =
      afresh ? proto::encode(replica.song).SerializeAsString() : update.SerializeAsString();
  if (!part.empty()) next.count(part);
  next.song = replica.song;

  pb::Snapshot snapshot;
  snapshot.set_revision(replica.revision);
  *snapshot.mutable_spans() = proto::encode(replica.timeline, replica.song.tempo);
  const std::string timeline = snapshot.SerializeAsString();

  database_.transact([&] {
    if (afresh) database_.run("DELETE FROM song");
    if (!part.empty()) database_.run("INSERT INTO song (bytes) VALUES (?)", part);
    database_.run("DELETE FROM head");
    database_.run("INSERT INTO head VALUES (?, ?, ?, ?, ?)", timeline,
                  proto::encode(latest.effective), asSigned(stamp.boot), asSigned(stamp.clock),
                  asSigned(checksumWith(next.checksum, timeline)));
    database_.run("DELETE FROM pending");
    for (const PendingChange& change : latest.pending) {
      database_.run("INSERT INTO pending VALUES (?, ?, ?, ?)",
                    static_cast<std::int64_t>(change.kind), change.travel.value,
                    change.quantum.value, change.bpm);
    }
    for (const Receipt& receipt : receipts) {
      database_.run("REPLACE INTO receipts VALUES (?, ?, ?)", asSigned(receipt.clientId),
                    asSigned(receipt.requestId), asSigned(replica.revision));
    }
    if (!afresh) return;
    database_.run(
        "DELETE FROM receipts WHERE client NOT IN "
        "(SELECT client FROM receipts ORDER BY revision DESC LIMIT ?)",
        asSigned(Receipts::kMaxClients));
  });
  contents_ = std::move(next);
}

}  // namespace tactus::server
