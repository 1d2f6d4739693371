#include "server/http/upload.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <system_error>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/audio/file/decoder.hpp"
#include "lib/formats/words.hpp"
#include "lib/song/names.hpp"
#include "server/http/message.hpp"

namespace tactus::server::http {
namespace {

constexpr std::array kSoundExtensions{".wav", ".wave", ".w64", ".rf64", ".aif",  ".aiff", ".aifc",
                                      ".caf", ".flac", ".ogg", ".oga",  ".opus", ".mp3"};

Error diskFault() {
  return {ErrorCode::kUnavailable, "cannot write to the media folder (" +
                                       std::generic_category().message(errno) +
                                       "); make room in it, or let the daemon write there"};
}

/// Fails with EEXIST rather than replace anything, a dangling link included.
bool moveToNewName(const char* from, const char* to) {
#ifdef RENAME_NOREPLACE
  if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0) return true;
  if (errno == EEXIST) return false;
#endif
  // Some file systems cannot rename so, and others have no hard links.
  return link(from, to) == 0 && unlink(from) == 0;
}

}  // namespace

bool isSoundFileName(const std::filesystem::path& name) {
  const std::string extension = formats::lowerCase(name.extension().string());
  return std::ranges::find(kSoundExtensions, extension) != kSoundExtensions.end();
}

Upload::Upload(std::filesystem::path folder, const std::string& name)
    : folder_(std::move(folder)), name_(name) {
  checkName(name, "an upload's name");
  if (name.starts_with('.') || name.find_first_of("/\\") != std::string::npos) {
    throw Error(ErrorCode::kInvalid,
                quote(name) + " is hidden or has a folder in it; give a plain file name");
  }
  if (!isSoundFileName(name_)) {
    throw Error(ErrorCode::kInvalid,
                quote(name) + " is not a sound file; upload WAV, AIFF, FLAC, Ogg or MP3");
  }
}

Upload::~Upload() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!hidden_.empty()) unlink(hidden_.c_str());
}

void Upload::append(std::string_view bytes) {
  if (descriptor_ < 0) {
    std::string pattern = folder_ / ".upload-XXXXXX";
    descriptor_ = mkostemp(pattern.data(), O_CLOEXEC);
    if (descriptor_ < 0) throw diskFault();
    hidden_ = pattern;
  }
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
    if (written < 0) throw diskFault();
    bytes.remove_prefix(written);
  }
}

std::string Upload::finish() {
  append({});
  audio::inspectAudio({fcntl(descriptor_, F_DUPFD_CLOEXEC, 0), name_.string()});
  fchmod(descriptor_, S_IRUSR | S_IWUSR | S_IRGRP | S_IROTH);
  if (fsync(descriptor_) != 0) throw diskFault();

  std::string name = name_.string();
  for (int number = 2; !moveToNewName(hidden_.c_str(), (folder_ / name).c_str()); ++number) {
    if (errno != EEXIST) throw diskFault();
    name = name_.stem().string() + "-" + std::to_string(number) + name_.extension().string();
  }
  hidden_.clear();
  return name;
}

}  // namespace tactus::server::http
