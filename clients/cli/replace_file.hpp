#pragma once

#include <filesystem>
#include <functional>
#include <ostream>

namespace tactus::cli {

/// A file is replaced only once `write` has made the new one whole, so a refusal or a full disk
/// loses nothing. A device is written in place. Throws Error.
void replaceFile(const std::filesystem::path& path,
                 const std::function<void(std::ostream&)>& write);

}  // namespace tactus::cli
