#include "server/store/state_folder.hpp"

#include <cerrno>
#include <cstring>

#include <fcntl.h>
#include <sys/file.h>
#include <tactus/error.hpp>
#include <unistd.h>

namespace tactus::server {

StateFolder::StateFolder(std::filesystem::path path) : path_(std::move(path)) {
  std::error_code fault;
  std::filesystem::create_directories(path_, fault);
  fd_ = open(path_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (fd_ < 0) {
    throw Error(ErrorCode::kUnavailable, "cannot use " + path_.string() + " for --state: " +
                                             std::strerror(fault ? fault.value() : errno));
  }
  if (flock(fd_, LOCK_EX | LOCK_NB) != 0) {
    close(fd_);
    throw Error(ErrorCode::kUnavailable, "another tactusd is using " + path_.string() +
                                             "; stop it, or choose another --state");
  }
}

StateFolder::~StateFolder() { close(fd_); }

void StateFolder::rename(const std::filesystem::path& from, const std::filesystem::path& to) const {
  std::filesystem::rename(from, to);
  fsync(fd_);
}

}  // namespace tactus::server
