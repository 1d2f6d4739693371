#pragma once

// Beat lists, CSV files and Audacity labels all come down to rows of the same few fields.

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "lib/formats/import.hpp"

namespace tactus::formats {

enum class Field { kBeat, kSeconds, kBpm, kShape, kCurve, kJump, kPin, kNumerator, kDenominator };

/// As a CSV header and a label spell each Field.
inline constexpr std::array<std::string_view, 9> kFieldNames = {
    "beat", "seconds", "bpm", "shape", "curve", "jump", "pin", "numerator", "denominator"};

constexpr std::string_view nameOf(Field field) {
  return kFieldNames.at(static_cast<std::size_t>(field));
}

/// A value for each Field.
template <typename Value>
struct Fields : std::array<Value, kFieldNames.size()> {
  Value& operator[](Field field) { return this->at(static_cast<std::size_t>(field)); }
  const Value& operator[](Field field) const { return this->at(static_cast<std::size_t>(field)); }
};

struct BeatRow {
  std::size_t line = 0;
  /// Empty where the row does not give the field.
  Fields<std::string_view> cells{};

  bool has(Field field) const { return !cells[field].empty(); }
  /// Refuses a cell that is empty or not a number.
  double number(Field field) const;
};

struct BeatRows {
  /// Never empty.
  std::vector<BeatRow> rows;
  double secondsPerUnit = 1;
  /// Whether the layout says that kBeat counts from 1 in each bar.
  bool countsInBars = false;

  /// Whether any row gives the field.
  bool has(Field field) const;
};

/// Finds the header, or else which program's layout the columns have. The rows point into `text`.
BeatRows parseBeatRows(std::string_view text, Report& report);

}  // namespace tactus::formats
