#include "lib/formats/table.hpp"

#include <algorithm>
#include <optional>

#include <tactus/limits.hpp>

#include "lib/formats/words.hpp"

namespace tactus::formats {
namespace {

/// Room for the export of a full map.
constexpr std::size_t kMaxLines = 4 * kMaxMarkers;
constexpr std::size_t kMaxCells = 32 * kMaxMarkers;
constexpr std::size_t kSampleRows = 200;

class RowReader {
 public:
  RowReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  std::optional<Row> next() {
    while (!rest_.empty()) {
      checkLimit(line_, kMaxLines, "line");
      Row row{line_, {}};
      if (isComment()) {
        takeUpTo('\n');
      } else {
        do {
          checkLimit(++cells_, kMaxCells, "cell");
          row.cells.push_back(cell());
        } while (skip(separator_));
      }
      skip('\n');
      ++line_;
      while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
      if (!row.cells.empty()) return row;
    }
    return std::nullopt;
  }

 private:
  bool isComment() {
    while (skip(' ')) {
    }
    // A spreadsheet's error values are data gone wrong, and skipping one would shift every beat.
    for (const char* error : {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!"}) {
      if (rest_.starts_with(error)) return false;
    }
    return rest_.starts_with('#') || rest_.starts_with('\\') || rest_.starts_with("\"\\\"");
  }

  bool skip(char expected) {
    if (!rest_.starts_with(expected)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  std::string_view takeUpTo(char stop) {
    const auto end = std::ranges::find_if(rest_, [&](char at) { return at == stop || at == '\n'; });
    const std::string_view taken(rest_.begin(), end);
    rest_.remove_prefix(taken.size());
    return taken;
  }

  std::string_view cell() {
    while (skip(' ')) {
    }
    const auto inside = quotedCell();
    const std::string_view plain = takeUpTo(separator_);
    return trim(inside.value_or(plain));
  }

  /// Audacity quotes nothing, so a quote is only text if it does not close at a cell's end, or
  /// if it would swallow the labels on later lines.
  std::optional<std::string_view> quotedCell() {
    if (!rest_.starts_with('"')) return std::nullopt;
    std::size_t close = rest_.find('"', 1);
    while (close != std::string_view::npos && rest_.substr(close).starts_with("\"\"")) {
      close = rest_.find('"', close + 2);
    }
    if (close == std::string_view::npos) return std::nullopt;
    const std::string_view inside = rest_.substr(1, close - 1);
    const char after = close + 1 < rest_.size() ? rest_[close + 1] : '\n';
    const auto lineEnds = std::ranges::count(inside, '\n');
    if (after != separator_ && after != '\n' && (after != ' ' || lineEnds > 0)) return std::nullopt;
    if (lineEnds > 0 && inside.find('\t') != std::string_view::npos) return std::nullopt;
    line_ += lineEnds;
    rest_.remove_prefix(close + 1);
    return inside;
  }

  void checkLimit(std::size_t count, std::size_t limit, const char* noun) const {
    if (count <= limit) return;
    refuseLine(line_, "the table is past the limit of " + counted(limit, noun), ErrorCode::kRange);
  }

  std::string_view rest_;
  char separator_;
  std::size_t line_ = 1;
  std::size_t cells_ = 0;
};

/// Higher is better: first the rows that hold a number, then the fewest words beside the numbers.
std::pair<int, int> scoreOf(std::string_view text, char separator) {
  const auto isNumber = [](std::string_view cell) { return parseNumber(cell).has_value(); };
  int rows = 0;
  int words = 0;
  for (const Row& row : firstRows(text, separator)) {
    const auto numbers = std::ranges::count_if(row.cells, isNumber);
    // Spaces would find numbers in any title, so there the number must come first.
    if (separator == ' ' ? !isNumber(row.cells.front()) : numbers == 0) continue;
    ++rows;
    words += static_cast<int>(std::ssize(row.cells) - numbers);
  }
  return {rows, -words};
}

}  // namespace

std::vector<Row> firstRows(std::string_view text, char separator) {
  std::vector<Row> rows;
  RowReader reader(text, separator);
  for (auto row = reader.next(); row && rows.size() < kSampleRows; row = reader.next()) {
    rows.push_back(std::move(*row));
  }
  return rows;
}

std::vector<Row> allRows(std::string_view text, char separator) {
  std::vector<Row> rows;
  RowReader reader(text, separator);
  while (auto row = reader.next()) rows.push_back(std::move(*row));
  return rows;
}

char likelySeparator(std::string_view text) {
  return std::ranges::max(kSeparators, {}, [&](char one) { return scoreOf(text, one); });
}

}  // namespace tactus::formats
