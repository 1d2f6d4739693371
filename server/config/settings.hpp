#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>

#include "server/config/config.hpp"

namespace tactus::server {

/// One setting, which a flag, a variable and a key of the file all set from text.
struct Setting {
  const char* key;   ///< In the file, such as "access.follow".
  const char* flag;  ///< Without its dashes. The variable is TACTUS_ and this in capitals.
  const char* value;
  const char* help;
  /// A list is given with commas between its items. Throws Error.
  std::function<void(Config&, const std::string&)> set;
  bool isPath = false;  ///< In the file, relative to the file.
};

std::span<const Setting> settings();

/// Applies a TOML file to `config`. Throws Error on a key that is not known.
void readConfigFile(const std::filesystem::path& path, Config& config);

/// Throws Error unless all of `text` is a number from `least` to `most`.
double numberBetween(const std::string& text, double least, double most);
int wholeBetween(const std::string& text, int least, int most);

}  // namespace tactus::server
