// Any bytes give a map or a refusal, and a map that was imported exports and comes back the same.

#include <cstdint>
#include <cstdlib>
#include <optional>

#include "lib/formats/export.hpp"
#include "lib/formats/import.hpp"

namespace {

template <typename Import>
auto unlessRefused(const Import& import) -> std::optional<decltype(import())> {
  try {
    return import();
  } catch (const tactus::Error&) {
    return std::nullopt;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace tactus::formats;
  const std::string bytes(reinterpret_cast<const char*>(data), size);

  unlessRefused([&] { return importMap(bytes, {.smooth = true}); });
  if (const auto imported = unlessRefused([&] { return importWarp(bytes, {.track = "#1"}); })) {
    if (importWarp(toCsv(imported->warp, "clip")).warp != imported->warp) std::abort();
  }
  if (const auto imported = unlessRefused([&] { return importMap(bytes); })) {
    if (importMap(toCsv(imported->tempo, imported->meters)).tempo != imported->tempo) std::abort();
  }
  return 0;
}
