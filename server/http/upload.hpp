#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace tactus::server::http {

/// Whether the name ends as those of the sound files that the daemon can read do.
bool isSoundFileName(const std::filesystem::path& name);

/// A sound file on its way into a folder. It stays hidden until it is whole and known to decode,
/// and leaves nothing behind otherwise. All but the constructor touch the disk. All throw Error.
class Upload {
 public:
  /// `name` must be a sound file's, with no folder in it.
  Upload(std::filesystem::path folder, const std::string& name);
  ~Upload();
  Upload(const Upload&) = delete;
  Upload& operator=(const Upload&) = delete;

  void append(std::string_view bytes);
  /// Gives the file its name, or a numbered one if that is taken, and returns which.
  std::string finish();

 private:
  std::filesystem::path folder_;
  std::filesystem::path name_;
  std::string hidden_;  ///< Empty unless there is a file to clear away.
  int descriptor_ = -1;
};

}  // namespace tactus::server::http
