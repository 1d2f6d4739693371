#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <stop_token>
#include <string>

#include "lib/audio/file/input_file.hpp"
#include "lib/song/clip.hpp"

namespace tactus::audio {

/// Clips' files, fetched from the daemon and kept under their content hashes. Several processes may
/// share a folder.
///
/// Nothing the daemon says is trusted: a name must be a hash, a size must fit and is never passed,
/// and bytes count only if they have that hash, now and each time they are opened.
class ClipCache {
 public:
  /// The next bytes of the file with `hash`, from `offset`; none at its end. May throw Error.
  using Fetch = std::function<std::string(const std::string& hash, std::uint64_t offset,
                                          const std::stop_token&)>;

  static constexpr std::uint64_t kDefaultCapacity = std::uint64_t{16} << 30;

  /// $TACTUS_CACHE, or tactus/clips in the user's cache folder. Empty if there is none.
  static std::filesystem::path defaultFolder();

  /// Where `folder` cannot be written, clips are fetched every time. The least recently used make
  /// way once there are `capacity` bytes.
  ClipCache(std::filesystem::path folder, Fetch fetch, std::uint64_t capacity = kDefaultCapacity);

  /// Serves as an OpenClip.
  InputFile operator()(const ClipFile& file, const std::stop_token& stop) const;

 private:
  InputFile download(const ClipFile& file, const std::stop_token& stop) const;
  void trim() const;

  std::filesystem::path folder_;
  Fetch fetch_;
  std::uint64_t capacity_;
};

}  // namespace tactus::audio
