#include "lib/formats/beat_rows.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <span>

#include "lib/formats/table.hpp"
#include "lib/formats/words.hpp"

namespace tactus::formats {
namespace {

using Rows = std::span<const Row>;

constexpr double kSecondsPerMillisecond = 1e-3;
constexpr std::size_t kLabelColumn = 2;

bool isNumber(std::string_view cell) { return parseNumber(cell).has_value(); }

/// "Time (s)" and "time_s" are both "times".
std::string lettersOf(std::string_view cell) {
  constexpr std::size_t kPastAnyName = 40;
  std::string letters = lowerCase(cell.substr(0, kPastAnyName));
  std::erase_if(letters, [](unsigned char byte) { return !std::isalnum(byte); });
  return letters;
}

bool isOneOf(std::string_view cell, std::initializer_list<std::string_view> names) {
  return std::ranges::count(names, lettersOf(cell)) > 0;
}

bool saysMilliseconds(std::string_view cell) {
  return isOneOf(cell, {"ms", "milliseconds", "timems", "timemilliseconds", "startms"});
}

std::optional<Field> fieldCalled(std::string_view cell) {
  const auto* const name = std::ranges::find(kFieldNames, lettersOf(cell));
  if (name != kFieldNames.end()) return static_cast<Field>(name - kFieldNames.begin());
  if (isOneOf(cell, {"beats", "quarter", "quarters", "beatnumber", "beatinbar"})) {
    return Field::kBeat;
  }
  if (isOneOf(cell, {"tempo", "tempobpm"})) return Field::kBpm;
  if (saysMilliseconds(cell) ||
      isOneOf(cell, {"second", "sec", "secs", "secondss", "time", "times", "timesec", "timeseconds",
                     "start", "starts", "starttime", "beattime", "beattimes"})) {
    return Field::kSeconds;
  }
  return std::nullopt;
}

struct Header {
  std::size_t row = 0;
  Fields<std::optional<std::size_t>> columns{};
  int fieldCount = 0;
};

Header asHeader(Rows rows, std::size_t index) {
  Header header{index};
  const Row& row = rows[index];
  if (std::ranges::any_of(row.cells, isNumber)) return {};
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    const auto field = fieldCalled(row[column]);
    if (!field || header.columns[*field]) continue;
    header.columns[*field] = column;
    ++header.fieldCount;
  }
  return header.columns[Field::kSeconds] || header.columns[Field::kBpm] ? header : Header{};
}

/// The row above the first numbers that names the most fields. It has none if there is no header.
Header findHeader(Rows rows) {
  Header best;
  for (std::size_t index = 0; index < rows.size() && !isNumber(rows[index][0]); ++index) {
    const Header header = asHeader(rows, index);
    if (header.fieldCount > 0 && header.fieldCount >= best.fieldCount) best = header;
  }
  return best;
}

/// "0,120" can be one number or two, and a header of several columns settles it.
char separatorOf(std::string_view text) {
  for (const char separator : kSeparators) {
    const std::vector<Row> rows = firstRows(text, separator);
    const Header header = findHeader(rows);
    if (header.fieldCount == 0 || rows[header.row].cells.size() < 2) continue;
    // A title such as "Tempo, take 2" is not followed by rows of its own width.
    if (header.fieldCount > 1 || (separator != ' ' && rows.back().cells.size() > 1)) {
      return separator;
    }
  }
  return likelySeparator(text);
}

/// NumPy writes its header as a comment.
bool startsWithCommentedHeader(std::string_view text) {
  if (!text.starts_with('#')) return false;
  const std::string_view line = text.substr(1, text.find('\n'));
  return std::ranges::any_of(kSeparators, [&](char separator) {
    const std::vector<Row> rows = firstRows(line, separator);
    const int fields = findHeader(rows).fieldCount;
    return fields > 1 && fields == std::ssize(rows[0].cells);
  });
}

void reportTitles(Rows titles, Report& report) {
  if (titles.empty()) return;
  report.leftOut.push_back(counted(titles.size(), "title line") + ", ending with " +
                           quote(titles.back()[0]) + " on line " +
                           std::to_string(titles.back().line));
}

BeatRows underHeader(Rows rows, const Header& header, char separator, Report& report) {
  report.format = "CSV";
  reportTitles(rows.first(header.row), report);
  const Row& names = rows[header.row];
  Rows data = rows.subspan(header.row + 1);
  const bool hasUnits = !data.empty() && std::ranges::none_of(data[0].cells, [](auto cell) {
    return cell.find_first_of("0123456789") != std::string_view::npos;
  });

  BeatRows result;
  if (const auto column = header.columns[Field::kSeconds]) {
    if (saysMilliseconds(names[*column]) || (hasUnits && saysMilliseconds(data[0][*column]))) {
      result.secondsPerUnit = kSecondsPerMillisecond;
    }
  }
  if (hasUnits) {
    report.leftOut.push_back("line " + std::to_string(data[0].line) + ", which has no numbers");
    data = data.subspan(1);
  }
  if (data.empty()) refuseLine(names.line, "there are no rows under the header");

  for (std::size_t column = 0; column < names.cells.size(); ++column) {
    if (std::ranges::count(header.columns, column) > 0 || names[column].empty()) continue;
    report.leftOut.push_back("the column " + quote(names[column]));
  }
  for (const Row& row : data) {
    if (separator == ',' && row.cells.size() > names.cells.size()) {
      refuseLine(row.line,
                 "the row has more cells than the header; with decimal commas, separate the cells "
                 "with semicolons");
    }
    BeatRow& beat = result.rows.emplace_back(BeatRow{row.line});
    for (std::size_t field = 0; field < kFieldNames.size(); ++field) {
      if (const auto column = header.columns.at(field)) beat.cells.at(field) = row[*column];
    }
  }
  return result;
}

/// Fills in the fields of a label as we write it: "beat=16 bpm=140 shape=linear".
void readLabel(std::string_view label, BeatRow& row) {
  while (!label.empty()) {
    const std::string_view word = label.substr(0, label.find(' '));
    label.remove_prefix(std::min(label.size(), word.size() + 1));
    const std::size_t equals = word.find('=');
    const auto field = fieldCalled(word.substr(0, equals));
    if (equals == std::string_view::npos || !field || field == Field::kSeconds) continue;
    row.cells[*field] = word.substr(equals + 1);
  }
}

/// Whether the second and last cell goes 1, 2, 3, 1, however its numbers are spelled.
bool countsBeats(Rows data) {
  const auto breaksCount = [](const Row& row, const Row& next) {
    const auto count = parseNumber(next[1]);
    return count != 1 && count != parseNumber(row[1]).value_or(NAN) + 1;
  };
  const double first = parseNumber(data[0][1]).value_or(NAN);
  return data[0].cells.size() == 2 && first == std::floor(first) &&
         std::ranges::adjacent_find(data, breaksCount) == data.end();
}

/// A label's second cell is its end: its start again, or else a later time with a name after it.
bool areLabels(Rows data, char separator) {
  const auto lengthOf = [](const Row& row) {
    return parseNumber(row[1]).value_or(NAN) - parseNumber(row[0]).value_or(NAN);
  };
  const auto isPoint = [&](const Row& row) { return lengthOf(row) == 0; };
  const auto isRegion = [&](const Row& row) { return lengthOf(row) >= 0; };
  const auto hasFraction = [](const Row& row) {
    return row[1].find_first_of(".,") != std::string_view::npos;
  };
  const auto wellFormed = [&](const auto& holds) {
    return std::ranges::all_of(data,
                               [&](const Row& row) { return !isNumber(row[0]) || holds(row); });
  };
  return wellFormed(isPoint) ||
         (wellFormed(isRegion) && std::ranges::any_of(data, hasFraction) && !countsBeats(data) &&
          (separator == '\t' || data[0].cells.size() > kLabelColumn));
}

BeatRows withoutHeader(Rows rows, char separator, Report& report) {
  const auto first = std::ranges::find_if(rows, [](const Row& row) { return isNumber(row[0]); });
  if (first == rows.end()) {
    refuseLine(rows.empty() ? 1 : rows[0].line,
               "this is no format that Tactus imports: no line starts with a time in seconds, and "
               "no header names seconds or bpm");
  }
  const Rows data(first, rows.end());
  if (first != rows.begin() && isNumber((*first)[1]) && isNumber(first[-1][1]) &&
      first[-1].cells.size() == first->cells.size()) {
    refuseLine(first[-1].line, quote(first[-1][0]) + " is not a time in seconds");
  }
  reportTitles(Rows(rows.begin(), first), report);

  const bool labels = areLabels(data, separator);
  const bool counts = !labels && isNumber(data[0][1]);
  report.format = labels ? "Audacity labels" : "Beat list";
  BeatRows result;
  for (const Row& row : data) {
    BeatRow& beat = result.rows.emplace_back(BeatRow{row.line});
    beat.cells[Field::kSeconds] = row[0];
    if (counts) beat.cells[Field::kBeat] = row[1];
    if (labels) readLabel(row[kLabelColumn], beat);
  }
  result.countsInBars = counts;
  if (!counts && !result.rows[0].has(Field::kBeat) && data[0].cells.size() > 1) {
    report.leftOut.emplace_back("the labels' text: each start is taken as one beat");
  }
  return result;
}

}  // namespace

double BeatRow::number(Field field) const {
  if (const auto number = parseNumber(cells[field])) return *number;
  throw Error(ErrorCode::kInvalid, std::string(nameOf(field)) + " must be a number, not " +
                                       (has(field) ? quote(cells[field]) : "empty"));
}

bool BeatRows::has(Field field) const {
  return std::ranges::any_of(rows, [&](const BeatRow& row) { return row.has(field); });
}

BeatRows parseBeatRows(std::string_view text, Report& report) {
  if (startsWithCommentedHeader(text)) text.remove_prefix(1);
  const char separator = separatorOf(text);
  const std::vector<Row> rows = allRows(text, separator);
  const Header header = findHeader(rows);
  BeatRows result = header.fieldCount > 0 ? underHeader(rows, header, separator, report)
                                          : withoutHeader(rows, separator, report);
  if (std::ranges::any_of(result.rows, [](const BeatRow& row) {
        return row.cells[Field::kSeconds].find(',') != std::string_view::npos;
      })) {
    report.notes.emplace_back("commas in numbers are taken to be decimal");
  }
  return result;
}

}  // namespace tactus::formats
