// Preloaded into the daemon: its disk stalls for as long as the file named by STALL_WHILE exists.

#include <cstdlib>

#include <dlfcn.h>
#include <unistd.h>

namespace {

int stalled(const char* function, int fd) {
  while (access(std::getenv("STALL_WHILE"), F_OK) == 0) usleep(1000);
  return reinterpret_cast<int (*)(int)>(dlsym(RTLD_NEXT, function))(fd);
}

}  // namespace

extern "C" int fsync(int fd) { return stalled("fsync", fd); }
extern "C" int fdatasync(int fd) { return stalled("fdatasync", fd); }
