#include "lib/audio/clip_cache.hpp"

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <optional>
#include <vector>

#include <fcntl.h>
#include <tactus/error.hpp>
#include <unistd.h>

#include "lib/audio/file/content_hash.hpp"
#include "lib/song/song.hpp"

namespace tactus::audio {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kPartialPrefix = "tactus-partial-";
/// A download this idle belongs to a process that was killed.
constexpr std::chrono::hours kAbandoned{1};
/// Left free on the disk for everything else.
constexpr std::uint64_t kDiskReserve = std::uint64_t{64} << 20;

/// A new file, which goes when this does unless it has been renamed.
class Partial {
 public:
  /// In `folder` if it can be, and otherwise among the temporary files.
  explicit Partial(const fs::path& folder) {
    std::error_code ignored;
    for (const fs::path& place : {folder, fs::temp_directory_path(ignored)}) {
      if (place.empty()) continue;
      fs::create_directories(place, ignored);
      std::string pattern = (place / kPartialPrefix).string() + "XXXXXX";
      const int descriptor = ::mkostemp(pattern.data(), O_CLOEXEC);
      if (descriptor < 0) continue;
      ::close(descriptor);
      path_ = pattern;
      return;
    }
    throw Error(ErrorCode::kUnavailable, "cannot write to the clip cache; set TACTUS_CACHE");
  }
  Partial(const Partial&) = delete;
  Partial& operator=(const Partial&) = delete;
  ~Partial() { ::unlink(path_.c_str()); }

  const fs::path& path() const { return path_; }

 private:
  fs::path path_;
};

/// The file at `path`, if it is the one that is wanted.
std::optional<InputFile> openVerified(const fs::path& path, const ClipFile& wanted) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) return std::nullopt;
  InputFile file(descriptor, quote(wanted.path));
  if (file.size() != wanted.bytes || contentHash(file) != wanted.hash) return std::nullopt;
  return file;
}

[[noreturn]] void refuseContent() {
  throw Error(ErrorCode::kConflict,
              "the daemon sent something other than the file it announced; load the clip again");
}

[[noreturn]] void refuseRoom(const fs::path& folder) {
  throw Error(ErrorCode::kUnavailable,
              "there is no room for it in " + folder.string() + "; make some, or set TACTUS_CACHE");
}

}  // namespace

fs::path ClipCache::defaultFolder() {
  if (const char* chosen = std::getenv("TACTUS_CACHE")) return chosen;
  if (const char* cache = std::getenv("XDG_CACHE_HOME"); cache != nullptr && *cache == '/') {
    return fs::path(cache) / "tactus/clips";
  }
  const char* home = std::getenv("HOME");
  return home != nullptr && *home == '/' ? fs::path(home) / ".cache/tactus/clips" : fs::path();
}

ClipCache::ClipCache(fs::path folder, Fetch fetch, std::uint64_t capacity)
    : folder_(std::move(folder)), fetch_(std::move(fetch)), capacity_(capacity) {}

InputFile ClipCache::operator()(const ClipFile& file, const std::stop_token& stop) const {
  if (!isContentHash(file.hash)) {
    throw Error(ErrorCode::kInvalid, "the daemon calls it " + quote(file.hash) +
                                         ", which is no SHA-256 hash; load the clip again");
  }
  if (file.bytes > capacity_) {
    throw Error(ErrorCode::kRange, "it is larger than the whole clip cache, " +
                                       std::to_string(capacity_) + " bytes; use a smaller file");
  }
  if (!folder_.empty()) {
    if (std::optional<InputFile> cached = openVerified(folder_ / file.hash, file)) {
      std::error_code ignored;
      fs::last_write_time(folder_ / file.hash, fs::file_time_type::clock::now(), ignored);
      return std::move(*cached);
    }
  }
  return download(file, stop);
}

InputFile ClipCache::download(const ClipFile& file, const std::stop_token& stop) const {
  const Partial partial(folder_);
  const fs::path place = partial.path().parent_path();
  std::error_code ignored;
  if (file.bytes + kDiskReserve > fs::space(place, ignored).available) refuseRoom(place);

  std::ofstream out(partial.path(), std::ios::binary);
  for (std::uint64_t offset = 0; offset < file.bytes && out;) {
    if (stop.stop_requested()) throw Error(ErrorCode::kUnavailable, "the fetch was called off");
    const std::string chunk = fetch_(file.hash, offset, stop);
    if (chunk.empty() || chunk.size() > file.bytes - offset) refuseContent();
    out << chunk;
    offset += chunk.size();
  }
  if (!out.flush()) refuseRoom(place);

  std::optional<InputFile> fetched = openVerified(partial.path(), file);
  if (!fetched) refuseContent();
  if (fs::equivalent(place, folder_, ignored)) {
    fs::rename(partial.path(), folder_ / file.hash, ignored);
    trim();
  }
  return std::move(*fetched);
}

/// Touches only files that are named as ours are.
void ClipCache::trim() const {
  std::error_code ignored;
  std::vector<std::pair<fs::file_time_type, fs::path>> clips;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_, ignored)) {
    if (!entry.is_regular_file(ignored)) continue;
    const std::string name = entry.path().filename();
    const fs::file_time_type used = entry.last_write_time(ignored);
    if (isContentHash(name)) {
      clips.emplace_back(used, entry.path());
    } else if (name.starts_with(kPartialPrefix) &&
               used < fs::file_time_type::clock::now() - kAbandoned) {
      fs::remove(entry.path(), ignored);
    }
  }
  std::ranges::sort(clips, std::greater());
  std::uint64_t total = 0;
  for (const auto& [used, path] : clips) {
    std::error_code gone;
    const std::uint64_t bytes = fs::file_size(path, gone);
    if (!gone) total += bytes;
    if (total > capacity_) fs::remove(path, ignored);
  }
}

}  // namespace tactus::audio
