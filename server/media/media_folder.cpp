#include "server/media/media_folder.hpp"

#include <cerrno>
#include <cstring>

#include <fcntl.h>
#include <tactus/error.hpp>
#include <unistd.h>

#include "lib/song/names.hpp"

namespace tactus::server {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMaxPathBytes = 1024;

bool leadsOut(const fs::path& relative) {
  return relative.empty() || relative.is_absolute() || *relative.begin() == "..";
}

Error outside(const std::string& name) {
  return {ErrorCode::kDenied, quote(name) +
                                  " is not inside the media folder; put the file there, and name "
                                  "it relative to the daemon's --media"};
}

/// Follows no link, so one swapped in since `relative` was resolved cannot lead out.
int openWithoutLinks(const fs::path& root, const fs::path& relative) {
  // Without O_NONBLOCK, opening a pipe would wait for a writer.
  constexpr int kFlags = O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK;
  int fd = open(root.c_str(), kFlags);
  for (auto part = relative.begin(); fd >= 0 && part != relative.end(); ++part) {
    const int folder = fd;
    fd = openat(folder, part->c_str(), kFlags);
    const int fault = errno;
    close(folder);
    errno = fault;
  }
  return fd;
}

}  // namespace

MediaFolder::MediaFolder(const fs::path& root) {
  std::error_code fault;
  root_ = fs::canonical(root, fault);
  if (fault || !fs::is_directory(root_, fault)) {
    throw Error(ErrorCode::kNotFound, "there is no media folder " + quote(root.string()) +
                                          "; make it, or name another with --media");
  }
}

void MediaFolder::checkRelative(const std::string& name) {
  if (name.empty() || name.size() > kMaxPathBytes || printable(name) != name) {
    throw Error(ErrorCode::kInvalid, "a file's name must be 1 to " + std::to_string(kMaxPathBytes) +
                                         " bytes of UTF-8 with no control characters");
  }
  if (leadsOut(fs::path(name).lexically_normal())) throw outside(name);
}

audio::InputFile MediaFolder::open(const std::string& name) const {
  checkRelative(name);
  std::error_code fault;
  const fs::path relative = fs::weakly_canonical(root_ / name, fault).lexically_relative(root_);
  if (!fault && leadsOut(relative)) throw outside(name);
  const int fd = fault ? -1 : openWithoutLinks(root_, relative);
  if (fd < 0) {
    throw Error(ErrorCode::kNotFound, "cannot open " + quote(name) + " in the media folder (" +
                                          std::strerror(fault ? fault.value() : errno) +
                                          "); name it relative to the daemon's --media");
  }
  return {fd, name};
}

}  // namespace tactus::server
