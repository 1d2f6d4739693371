#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace tactus::test {

/// A path inside the checkout, such as "tests/vectors/tempo.json".
std::filesystem::path sourcePath(std::string_view relative);
/// A path inside the build folder, such as "bin/tactusd".
std::filesystem::path buildPath(std::string_view relative);
/// A file from Debian's sonic-pi-samples, such as "loop_amen_full.flac".
std::filesystem::path loopPath(std::string_view name);

std::string readFile(const std::filesystem::path& path);
void writeFile(const std::filesystem::path& path, std::string_view bytes);

/// A new, empty folder that goes when this does.
class TempDir {
 public:
  TempDir();
  ~TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(std::string_view name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

}  // namespace tactus::test
