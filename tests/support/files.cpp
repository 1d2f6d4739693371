#include "tests/support/files.hpp"

#include <cstdlib>
#include <fstream>
#include <iterator>
#include <stdexcept>

namespace tactus::test {

namespace fs = std::filesystem;

fs::path sourcePath(std::string_view relative) { return fs::path(TACTUS_SOURCE_DIR) / relative; }

fs::path buildPath(std::string_view relative) {
  // So that installed programs can be put to the same tests.
  const char* programs = std::getenv("TACTUS_TEST_BIN");
  if (programs != nullptr && relative.starts_with("bin/"))
    return programs / fs::path(relative).filename();
  return fs::path(TACTUS_BINARY_DIR) / relative;
}

fs::path loopPath(std::string_view name) { return fs::path("/usr/share/sonic-pi/samples") / name; }

std::string readFile(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  return {std::istreambuf_iterator<char>(file), {}};
}

void writeFile(const fs::path& path, std::string_view bytes) {
  std::ofstream file(path, std::ios::binary);
  if (!(file << bytes << std::flush)) throw std::runtime_error("cannot write " + path.string());
}

TempDir::TempDir() {
  std::string pattern = fs::temp_directory_path() / "tactus-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  path_ = pattern;
}

TempDir::~TempDir() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

}  // namespace tactus::test
