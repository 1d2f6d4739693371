#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>

namespace tactus::audio {

/// An open regular file. Reads name their offset, so any number of threads may share one.
class InputFile {
 public:
  /// Throws if `path` is missing, unreadable or not a regular file.
  explicit InputFile(const std::filesystem::path& path);
  /// Takes over `descriptor`, even when it throws. `name` is what messages call the file.
  InputFile(int descriptor, std::string name);
  InputFile(InputFile&& other) noexcept;
  InputFile& operator=(InputFile&&) = delete;
  ~InputFile();

  const std::string& name() const { return name_; }
  /// In bytes, when it was opened.
  std::uint64_t size() const { return size_; }
  /// Returns how many bytes it read: fewer than asked only at the end, or on a disk fault.
  std::size_t read(std::uint64_t offset, std::span<char> into) const noexcept;

 private:
  int descriptor_;
  std::string name_;
  std::uint64_t size_ = 0;
};

}  // namespace tactus::audio
