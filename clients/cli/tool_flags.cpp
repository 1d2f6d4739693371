#include "clients/cli/tool_flags.hpp"

#include <cmath>
#include <cstdlib>

#include <tactus/error.hpp>

#include "lib/song/names.hpp"

namespace tactus::cli {

bool ToolFlags::has(std::string_view flag) { return std::erase(words_, flag) > 0; }

std::optional<std::string> ToolFlags::text(std::string_view flag) {
  const std::string joined = std::string(flag) + '=';
  std::optional<std::string> value;
  for (auto word = words_.begin(); word != words_.end();) {
    if (word->starts_with(joined)) {
      value = word->substr(joined.size());
      word = words_.erase(word);
    } else if (*word != flag) {
      ++word;
    } else if (word + 1 == words_.end()) {
      throw Error(ErrorCode::kInvalid, *word + " needs a value");
    } else {
      value = word[1];
      word = words_.erase(word, word + 2);
    }
  }
  return value;
}

std::optional<double> ToolFlags::number(std::string_view flag) {
  const std::optional<std::string> value = text(flag);
  if (!value) return std::nullopt;
  char* end = nullptr;
  const double parsed = std::strtod(value->c_str(), &end);
  if (value->empty() || *end != '\0' || !std::isfinite(parsed)) {
    throw Error(ErrorCode::kInvalid, std::string(flag) + " takes a number, not " + quote(*value));
  }
  return parsed;
}

std::vector<std::string> ToolFlags::arguments(std::size_t count, std::string_view usage) const {
  const std::string hint = "usage: tactus " + std::string(usage);
  for (const std::string& word : words_) {
    if (!word.starts_with("--")) continue;
    throw Error(ErrorCode::kInvalid, "there is no flag " + quote(word) + "; " + hint);
  }
  if (words_.size() != count) throw Error(ErrorCode::kInvalid, hint);
  return words_;
}

}  // namespace tactus::cli
