#include "clients/cli/replace_file.hpp"

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <fstream>

#include <tactus/error.hpp>
#include <unistd.h>

#include "lib/song/names.hpp"

namespace tactus::cli {

void replaceFile(const std::filesystem::path& path,
                 const std::function<void(std::ostream&)>& write) {
  using Path = std::filesystem::path;
  const bool isDevice = exists(path) && !is_regular_file(path);
  const Path target = isDevice ? path : weakly_canonical(path);
  const Path draft = isDevice ? path : Path(target) += "." + std::to_string(getpid());
  try {
    std::ofstream out(draft, std::ios::binary);
    if (out) write(out);
    out.close();
    if (out && (isDevice || std::rename(draft.c_str(), target.c_str()) == 0)) return;
    const std::string cause = std::strerror(errno);
    throw Error(ErrorCode::kUnavailable, "cannot write " + printable(path.string()) + ": " + cause);
  } catch (...) {
    if (!isDevice) std::remove(draft.c_str());
    throw;
  }
}

}  // namespace tactus::cli
