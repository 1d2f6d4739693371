#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace tactus::formats {

struct Row {
  std::size_t line;
  /// Trimmed and unquoted, with no empty ones at the end. They point into the text.
  std::vector<std::string_view> cells;

  std::string_view operator[](std::size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }
};

/// In order of trust, since a comma can be decimal and a space can be in a label.
inline constexpr std::string_view kSeparators = "\t;, ";

/// Empty rows, `#` comments and Audacity's frequency lines are dropped.
std::vector<Row> allRows(std::string_view text, char separator);
/// Enough of allRows to judge a file by.
std::vector<Row> firstRows(std::string_view text, char separator);

/// The separator that best splits `text` into numbers.
char likelySeparator(std::string_view text);

}  // namespace tactus::formats
