#pragma once

#include <filesystem>
#include <string>

#include "lib/audio/file/input_file.hpp"

namespace tactus::server {

/// The one folder that clips' files may come from. Thread-safe.
class MediaFolder {
 public:
  /// Throws Error unless it is a folder.
  explicit MediaFolder(const std::filesystem::path& root);

  /// With every link resolved.
  const std::filesystem::path& root() const { return root_; }

  /// Throws Error if `name` is missing, or leads outside by "..", a root or a link. Touches the
  /// disk, so keep it off the song's thread.
  audio::InputFile open(const std::string& name) const;

  /// The part of that check that needs no disk.
  static void checkRelative(const std::string& name);

 private:
  std::filesystem::path root_;
};

}  // namespace tactus::server
