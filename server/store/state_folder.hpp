#pragma once

#include <filesystem>

namespace tactus::server {

/// The --state folder, locked for as long as this lives.
class StateFolder {
 public:
  /// Makes it if need be. Throws Error if it cannot, or if another daemon has it.
  explicit StateFolder(std::filesystem::path path);
  ~StateFolder();
  StateFolder(const StateFolder&) = delete;
  StateFolder& operator=(const StateFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }

  /// Renames a file in it, durably.
  void rename(const std::filesystem::path& from, const std::filesystem::path& to) const;

 private:
  std::filesystem::path path_;
  int fd_ = -1;
};

}  // namespace tactus::server
