#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tactus::cli {

/// A tool's words, from which it takes its flags one by one. Every method throws Error.
class ToolFlags {
 public:
  explicit ToolFlags(std::vector<std::string> words) : words_(std::move(words)) {}

  bool has(std::string_view flag);
  /// From `--flag value` or `--flag=value`. The last one wins.
  std::optional<std::string> text(std::string_view flag);
  std::optional<double> number(std::string_view flag);

  /// What is left, which must be `count` words and no flag.
  std::vector<std::string> arguments(std::size_t count, std::string_view usage) const;

 private:
  std::vector<std::string> words_;
};

}  // namespace tactus::cli
