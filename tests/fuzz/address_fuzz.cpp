// Any text is an address, a block or a refusal, and is safe to show.

#include <cstdint>
#include <cstdlib>

#include <tactus/error.hpp>

#include "lib/song/names.hpp"
#include "server/access/network.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tactus;
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  if (!isUtf8(quote(text))) std::abort();
  try {
    HostPort::parse(text, 1);
  } catch (const Error&) {
  }
  try {
    const server::Network block = server::Network::parse(text);
    if (!block.contains(block.address)) std::abort();
  } catch (const Error&) {
  }
  return 0;
}
