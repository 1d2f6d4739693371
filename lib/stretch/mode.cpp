#include "lib/stretch/mode.hpp"

#include <tactus/error.hpp>

namespace tactus {
namespace stretch {

Mode modeNamed(const std::string& name) {
  std::string known;
  for (const Mode mode : kModes) {
    if (name == nameOf(mode)) return mode;
    known += known.empty() ? "" : ", ";
    known += nameOf(mode);
  }
  throw Error(ErrorCode::kInvalid, "There is no mode '" + name + "'. Use one of: " + known + ".");
}

}  // namespace stretch
}  // namespace tactus
