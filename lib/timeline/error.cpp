#include <cstdlib>
#include <limits>
#include <locale>
#include <sstream>

#include <tactus/error.hpp>

namespace tactus {

const char* toString(ErrorCode code) {
  static const char* const kNames[] = {"invalid", "range", "not-found", "exists",     "conflict",
                                       "unknown", "stale", "denied",    "unavailable"};
  return kNames[static_cast<int>(code)];
}

// Streams, because std::to_chars is past C++11 and printf follows the host program's locale.
std::string decimal(double number) {
  using Limits = std::numeric_limits<double>;
  for (int digits = Limits::digits10;; ++digits) {
    std::stringstream text;
    text.imbue(std::locale::classic());
    text.precision(digits);
    text << number;
    double readBack = 0;
    text >> readBack;
    if (readBack == number || digits == Limits::max_digits10) return text.str();
  }
}

}  // namespace tactus
