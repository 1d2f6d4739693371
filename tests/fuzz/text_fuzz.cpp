// Any bytes give clean UTF-8 or a refusal.

#include <cstdint>
#include <cstdlib>

#include <tactus/error.hpp>

#include "lib/formats/text.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    const tactus::Text text = tactus::decodeText({reinterpret_cast<const char*>(data), size});
    // The mark says that this is UTF-8, so that text with zeros in it is not taken for UTF-16.
    const tactus::Text again = tactus::decodeText("\xEF\xBB\xBF" + text.utf8);
    if (again.utf8 != text.utf8 || !again.warning.empty()) std::abort();
  } catch (const tactus::Error&) {
  }
  return 0;
}
