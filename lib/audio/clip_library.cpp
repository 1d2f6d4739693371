#include "lib/audio/clip_library.hpp"

#include <algorithm>

#include "lib/audio/parts.hpp"

namespace tactus::audio {
namespace {

/// The wait before a retry doubles this many times at most.
constexpr int kMostDoublings = 4;

std::size_t bytesOf(const ClipAudio& audio) {
  return audio.decoded->info.frames * audio.decoded->info.channels * sizeof(float);
}

}  // namespace

ClipLibrary::ClipLibrary(Options options)
    : options_(std::move(options)),
      loader_([this](const std::stop_token& stop) { loadClips(stop); }),
      analyser_([this](const std::stop_token& stop) { analyseClips(stop); }) {}

void ClipLibrary::want(const Song& song) {
  const std::scoped_lock lock(mutex_);
  if (!song.clips.identical(clips_)) {
    clips_ = song.clips;
    std::map<std::string, Entry> entries;
    for (const auto& [name, clip] : clips_) {
      if (!clip.file) continue;
      entries.insert(entries_.extract(clip.file->hash));
      entries[clip.file->hash].file = *clip.file;
    }
    entries_ = std::move(entries);
    std::erase_if(loaded_, [&](const auto& clip) { return !entries_.contains(clip.first); });
  }
  for (auto& [hash, entry] : entries_) entry.inUse = false;
  for (const ClipFile& file : filesInUse(song)) entries_.at(file.hash).inUse = true;
  evictSpares();
  wake_.notify_all();
}

LoadedClips ClipLibrary::loaded() const {
  const std::scoped_lock lock(mutex_);
  return loaded_;
}

void ClipLibrary::loadClips(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  while (!stop.stop_requested()) {
    const Entry* next = nullptr;
    if (!wake_.wait_for(lock, stop, options_.firstRetry, [&] { return next = nextToLoad(); })) {
      continue;
    }
    const ClipFile file = next->file;
    lock.unlock();
    load(file, stop);
    lock.lock();
  }
}

const ClipLibrary::Entry* ClipLibrary::nextToLoad() const {
  const Clock::time_point now = Clock::now();
  const Entry* spare = nullptr;
  for (const auto& [hash, entry] : entries_) {
    if (entry.retryAt > now || loaded_.contains(hash)) continue;
    if (entry.inUse) return &entry;
    if (spare == nullptr && !full_ && !entry.evicted) spare = &entry;
  }
  return spare;
}

void ClipLibrary::load(const ClipFile& file, const std::stop_token& stop) {
  try {
    ClipAudio audio{std::make_shared<const DecodedAudio>(decodeAudio(options_.open(file, stop)))};
    const std::scoped_lock lock(mutex_);
    const auto entry = entries_.find(file.hash);
    if (entry == entries_.end()) return;
    entry->second.analysed = false;
    loaded_.emplace(file.hash, std::move(audio));
    evictSpares();
  } catch (const std::exception& error) {
    if (noteFailure(file.hash) && !stop.stop_requested()) {
      options_.warn("cannot play " + quote(file.path) + " yet: " + error.what());
    }
    return;
  }
  wake_.notify_all();
  options_.changed();
}

/// True the first time.
bool ClipLibrary::noteFailure(const std::string& hash) {
  const std::scoped_lock lock(mutex_);
  const auto found = entries_.find(hash);
  if (found == entries_.end()) return false;
  Entry& entry = found->second;
  entry.retryAt =
      Clock::now() + options_.firstRetry * (1 << std::min(entry.failures, kMostDoublings));
  return entry.failures++ == 0;
}

void ClipLibrary::evictSpares() {
  std::size_t kept = 0;
  std::erase_if(loaded_, [&](const auto& clip) {
    Entry& entry = entries_.at(clip.first);
    if (entry.inUse) return false;
    entry.evicted = kept >= options_.spareBytes;
    kept += bytesOf(clip.second);
    return entry.evicted;
  });
  full_ = kept >= options_.spareBytes;
}

void ClipLibrary::analyseClips(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  Entry* next = nullptr;
  while (wake_.wait(lock, stop, [&] { return next = nextToAnalyse(); }) && !stop.stop_requested()) {
    next->analysed = true;
    const ClipFile file = next->file;
    const ClipAudio audio = loaded_.at(file.hash);
    lock.unlock();
    analyse(file, audio, stop);
    lock.lock();
  }
}

ClipLibrary::Entry* ClipLibrary::nextToAnalyse() {
  Entry* spare = nullptr;
  for (const auto& [hash, audio] : loaded_) {
    Entry& entry = entries_.at(hash);
    if (entry.analysed) continue;
    if (entry.inUse) return &entry;
    spare = &entry;
  }
  return spare;
}

void ClipLibrary::analyse(const ClipFile& file, const ClipAudio& audio,
                          const std::stop_token& stop) {
  try {
    auto analysis = stretch::analyse(audio.source(), stop);
    const std::scoped_lock lock(mutex_);
    const auto found = loaded_.find(file.hash);
    if (found != loaded_.end()) found->second.analysis = std::move(analysis);
  } catch (const std::bad_alloc&) {
    options_.warn(quote(file.path) + " plays unanalysed, for lack of memory; use a shorter file");
  }
  options_.changed();
}

}  // namespace tactus::audio
