#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "lib/audio/clip_audio.hpp"
#include "lib/song/song.hpp"

namespace tactus::audio {

/// Keeps a song's clips in memory. One thread fetches and decodes them and another analyses them,
/// so a clip can play before its analysis ends, and no analysis holds up the next clip.
/// Thread-safe; callbacks come from its threads.
class ClipLibrary {
 public:
  struct Options {
    OpenClip open;
    /// A clip, or its analysis, has arrived.
    std::function<void()> changed;
    /// A clip failed to load. It is tried again, quietly, for as long as the song has it.
    std::function<void(const std::string&)> warn;
    /// Clips that are not in use are kept ready for launch until they fill this much.
    std::size_t spareBytes = std::size_t{1} << 30;
    std::chrono::milliseconds firstRetry{500};
  };

  explicit ClipLibrary(Options options);

  /// Loads this song's clips, those in use first, and lets the others go.
  void want(const Song& song);
  /// What is ready so far.
  LoadedClips loaded() const;

 private:
  using Clock = std::chrono::steady_clock;

  struct Entry {
    ClipFile file;
    bool inUse = false;
    bool evicted = false;   ///< It waits until it is in use.
    bool analysed = false;  ///< Or under way, or failed.
    int failures = 0;
    Clock::time_point retryAt{};
  };

  void loadClips(const std::stop_token& stop);
  const Entry* nextToLoad() const;
  void load(const ClipFile& file, const std::stop_token& stop);
  bool noteFailure(const std::string& hash);
  void evictSpares();

  void analyseClips(const std::stop_token& stop);
  Entry* nextToAnalyse();
  void analyse(const ClipFile& file, const ClipAudio& audio, const std::stop_token& stop);

  const Options options_;
  mutable std::mutex mutex_;
  std::condition_variable_any wake_;
  SharedMap<std::string, Clip> clips_;
  std::map<std::string, Entry> entries_;  ///< By content hash.
  LoadedClips loaded_;
  bool full_ = false;
  std::jthread loader_;
  std::jthread analyser_;
};

}  // namespace tactus::audio
