#include <algorithm>
#include <cctype>
#include <map>

#include "lib/formats/beat_rows.hpp"
#include "lib/formats/export.hpp"
#include "lib/formats/meter_changes.hpp"

namespace tactus::formats {
namespace {

constexpr Beats kTail(1024);

using Cells = Fields<std::string>;
/// By beat.
using Sheet = std::map<double, Cells>;

Sheet sheetOf(const TempoMap& tempo, const MeterMap& meters, Beats everyBeatUpTo) {
  Sheet sheet;
  const auto put = [&](const TempoMarker& marker) {
    Cells& cells = sheet[marker.beat.value];
    cells[Field::kBpm] = decimal(marker.bpm);
    cells[Field::kShape] = marker.shape.name();
    if (marker.shape.kind() == Shape::Kind::kCurved) {
      cells[Field::kCurve] = decimal(marker.shape.curve());
    }
    if (marker.jump) cells[Field::kJump] = decimal(*marker.jump);
  };
  put({Beats(0), tempo.initialBpm()});
  std::ranges::for_each(tempo.markers(), put);
  for (const Pin& pin : tempo.pins())
    sheet[pin.beat.value][Field::kPin] = decimal(pin.seconds.value);
  // Two cells, because a spreadsheet makes a date of "3/4".
  for (const MeterChange& change : changesOf(meters)) {
    sheet[change.beat.value][Field::kNumerator] = std::to_string(change.numerator);
    sheet[change.beat.value][Field::kDenominator] = std::to_string(change.denominator);
  }
  for (Beats beat(0); beat <= everyBeatUpTo; beat += Beats(1)) sheet.try_emplace(beat.value);

  for (auto& [beat, cells] : sheet) {
    cells[Field::kBeat] = decimal(beat);
    cells[Field::kSeconds] = decimal(tempo.secondsAt(Beats(beat)).value);
  }
  return sheet;
}

/// The last row's bpm is the end tempo.
Sheet sheetOf(const WarpMap& warp) {
  Sheet sheet;
  const auto put = [&](const WarpMarker& marker) {
    sheet[marker.beat.value][Field::kBeat] = decimal(marker.beat.value);
    sheet[marker.beat.value][Field::kSeconds] = decimal(marker.seconds.value);
  };
  std::ranges::for_each(warp.markers(), put);
  if (sheet.empty()) put({Beats(0), ClipSeconds(0)});
  if (warp.hasEndTempo()) sheet.rbegin()->second[Field::kBpm] = decimal(warp.endTempo());
  return sheet;
}

template <typename Range>
void appendCsvRow(std::string& csv, const Range& cells) {
  for (const auto& cell : cells) csv.append(cell).append(",");
  csv.back() = '\n';
}

/// A spreadsheet runs a cell that starts with = + - or @, even in quotes, and makes a number of
/// "007". An apostrophe in front keeps it text.
std::string textCell(std::string_view text) {
  const bool isPlain = !text.empty() && std::isalpha(static_cast<unsigned char>(text.front()));
  std::string cell = isPlain ? "\"" : "\"'";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

std::string labelsOf(const Sheet& sheet) {
  std::string labels;
  for (const auto& [beat, cells] : sheet) {
    labels.append(cells[Field::kSeconds]).append("\t").append(cells[Field::kSeconds]).append("\t");
    for (std::size_t index = 0; index < kFieldNames.size(); ++index) {
      const auto field = static_cast<Field>(index);
      if (field == Field::kSeconds || cells[field].empty()) continue;
      labels.append(nameOf(field)).append("=").append(cells[field]).append(" ");
    }
    labels.back() = '\n';
  }
  return labels;
}

}  // namespace

Beats defaultEnd(const TempoMap& tempo, const MeterMap& meters) {
  Beats last(0);
  if (!tempo.markers().empty()) last = tempo.markers().back().beat;
  if (!tempo.pins().empty()) last = std::max(last, tempo.pins().back().beat);
  if (!meters.meters().empty()) last = std::max(last, meters.beatAt(meters.meters().back().bar));
  return last + kTail;
}

std::string toCsv(const TempoMap& tempo, const MeterMap& meters) {
  std::string csv;
  appendCsvRow(csv, kFieldNames);
  for (const auto& [beat, cells] : sheetOf(tempo, meters, Beats(0))) appendCsvRow(csv, cells);
  return csv;
}

std::string toCsv(const WarpMap& warp, std::string_view clipName) {
  const std::string name = textCell(clipName);
  std::string csv = "beat,seconds,bpm,clip\n";
  for (const auto& [beat, cells] : sheetOf(warp)) {
    appendCsvRow(csv,
                 std::array{cells[Field::kBeat], cells[Field::kSeconds], cells[Field::kBpm], name});
  }
  return csv;
}

std::string toAudacityLabels(const TempoMap& tempo, const MeterMap& meters, Beats end) {
  checkExportLength(end);
  return labelsOf(sheetOf(tempo, meters, end));
}

std::string toAudacityLabels(const WarpMap& warp) { return labelsOf(sheetOf(warp)); }

void checkExportLength(Beats end) {
  if (end >= Beats(0) && end <= kMaxExportBeats) return;
  throw Error(ErrorCode::kRange, "this format holds 0 to " + decimal(kMaxExportBeats.value) +
                                     " beats, not " + decimal(end.value) +
                                     "; give --beats, or export CSV");
}

}  // namespace tactus::formats
