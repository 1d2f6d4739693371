#pragma once

#include <span>
#include <string_view>

namespace tactus::server::http {

struct PageFile {
  std::string_view name;
  std::string_view hash;
  std::string_view bytes;
};

/// The web page's bundle. The build writes the source of this function.
std::span<const PageFile> pageFiles();

}  // namespace tactus::server::http
