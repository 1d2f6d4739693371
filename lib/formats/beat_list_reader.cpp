#include <algorithm>
#include <cmath>

#include "lib/formats/beat_rows.hpp"
#include "lib/formats/convert.hpp"
#include "lib/formats/meter_changes.hpp"
#include "lib/formats/readers.hpp"
#include "lib/formats/words.hpp"

namespace tactus::formats {
namespace {

/// Tempos that put every row this near to its seconds are the map that the file was written from.
constexpr double kAgreement = 1e-4;

/// Runs `read` on each row and its index. A refusal gains the row's line.
template <typename Read>
void forEachRow(const BeatRows& list, const Read& read) {
  for (std::size_t index = 0; index < list.rows.size(); ++index) {
    try {
      read(list.rows[index], index);
    } catch (const Error& error) {
      refuseLine(list.rows[index].line, error.what(), error.code());
    }
  }
}

double tempoOf(const BeatRow& row, Field field = Field::kBpm) {
  const double bpm = row.number(field);
  checkTempo(bpm);
  return bpm;
}

int countOf(const BeatRow& row, Field field) {
  const double count = row.number(field);
  if (count >= 1 && count <= Meter::kMaxNumerator && count == std::floor(count)) {
    return static_cast<int>(count);
  }
  throw Error(ErrorCode::kInvalid,
              decimal(count) + " cannot count the beats of a bar; if the columns mean something " +
                  "else, add a header that names them beat, seconds or bpm");
}

std::vector<double> risingColumn(const BeatRows& list, Field field, double scale) {
  std::vector<double> values;
  forEachRow(list, [&](const BeatRow& row, std::size_t index) {
    values.push_back(row.number(field) * scale);
    if (index == 0 || values[index] > values[index - 1]) return;
    throw Error(ErrorCode::kInvalid, std::string(nameOf(field)) + " must rise, but " +
                                         quote(row.cells[field]) + " follows " +
                                         quote(list.rows[index - 1].cells[field]));
  });
  return values;
}

/// A beat column that goes back to 1 counts within bars, as madmom's does.
bool countsInBars(const BeatRows& list) {
  if (list.countsInBars) return true;
  const auto restarts = [](const BeatRow& row, const BeatRow& next) {
    return parseNumber(row.cells[Field::kBeat]) > 1 && parseNumber(next.cells[Field::kBeat]) == 1;
  };
  return list.has(Field::kSeconds) &&
         std::ranges::adjacent_find(list.rows, restarts) != list.rows.end();
}

/// Beat 0 is the start of the first row's bar. Each whole bar of a new length is a meter.
std::vector<double> beatsFromCounts(const BeatRows& list, std::vector<MeterChange>& meters) {
  std::vector<double> beats;
  double barStart = 0;
  int last = 0;
  forEachRow(list, [&](const BeatRow& row, std::size_t) {
    const int count = countOf(row, Field::kBeat);
    if (count <= last) {
      if (last != (meters.empty() ? Meter().numerator : meters.back().numerator)) {
        meters.push_back({Beats(barStart), last});
      }
      barStart += last;
    }
    beats.push_back(barStart + count - 1);
    last = count;
  });
  return beats;
}

/// Each row's beat, from whichever fields the file has.
std::vector<double> beatsOfRows(const BeatRows& list, const std::vector<double>& seconds,
                                std::vector<MeterChange>& meters) {
  if (countsInBars(list)) return beatsFromCounts(list, meters);
  if (list.has(Field::kBeat)) return risingColumn(list, Field::kBeat, 1);
  if (seconds.empty() && list.rows.size() > 1) {
    refuseLine(list.rows[1].line, "a second tempo needs a place; add a beat or seconds column");
  }
  const bool areTempoChanges = list.has(Field::kBpm);
  std::vector<double> beats{0};
  forEachRow(list, [&](const BeatRow& row, std::size_t index) {
    if (index + 1 == list.rows.size()) return;
    const double length = seconds[index + 1] - seconds[index];
    beats.push_back(beats.back() + (areTempoChanges ? beatsOf(length, tempoOf(row)).value : 1));
  });
  return beats;
}

TempoMarker markerOf(const BeatRow& row, Beats beat) {
  TempoMarker marker{beat, tempoOf(row)};
  if (row.has(Field::kShape)) {
    const auto curve =
        row.has(Field::kCurve) ? std::optional(row.number(Field::kCurve)) : std::nullopt;
    marker.shape = Shape::parse(lowerCase(row.cells[Field::kShape]), curve);
  }
  if (row.has(Field::kJump)) marker.jump = tempoOf(row, Field::kJump);
  return marker;
}

/// The first tempo also holds before its row.
TempoMap mapFromTempos(const BeatRows& list, const std::vector<double>& beats) {
  const bool sparse = list.has(Field::kShape) || list.has(Field::kSeconds);
  std::optional<double> initialBpm;
  std::vector<TempoMarker> markers;
  std::vector<Pin> pins;
  forEachRow(list, [&](const BeatRow& row, std::size_t index) {
    const Beats beat(beats[index]);
    if (row.has(Field::kPin)) pins.push_back({beat, SongSeconds(row.number(Field::kPin))});
    if (sparse && !row.has(Field::kBpm)) return;
    const TempoMarker marker = markerOf(row, beat);
    if (!initialBpm || beat <= Beats(0)) initialBpm = marker.bpmAfter();
    if (beat > Beats(0)) markers.push_back(marker);
  });
  return TempoMap(initialBpm.value_or(kDefaultBpm), std::move(markers), std::move(pins));
}

WarpMap warpFromSeconds(const BeatRows& list, const std::vector<double>& beats,
                        const std::vector<double>& seconds) {
  std::vector<WarpMarker> markers;
  double endBpm = 0;
  forEachRow(list, [&](const BeatRow& row, std::size_t index) {
    markers.push_back({Beats(beats[index]), ClipSeconds(seconds[index])});
    checkMarkerCount(markers.size());
    if (index + 1 < list.rows.size()) return;
    if (row.has(Field::kBpm))
      endBpm = tempoOf(row, row.has(Field::kJump) ? Field::kJump : Field::kBpm);
    if (index == 0 && endBpm == 0 && !list.has(Field::kBeat)) {
      throw Error(ErrorCode::kInvalid, "one beat gives no tempo; a list needs two or more");
    }
  });
  return countsInBars(list) ? extendedBackwards(std::move(markers), endBpm)
                            : WarpMap(std::move(markers), endBpm);
}

/// Where a file has both, the seconds rule. Its tempos are kept if they lead to those seconds.
std::variant<TempoMap, WarpMap> timingOf(const BeatRows& list, const std::vector<double>& beats,
                                         const std::vector<double>& seconds, Target target,
                                         Report& report) {
  if (seconds.empty()) return mapFromTempos(list, beats);
  if (list.has(Field::kShape) || (target == Target::kMap && list.rows[0].has(Field::kBpm))) {
    const TempoMap map = mapFromTempos(list, beats);
    const auto agrees = [&](double beat, double time) {
      return std::abs(map.secondsAt(Beats(beat)).value - time) <= kAgreement;
    };
    const auto differs = std::ranges::mismatch(beats, seconds, agrees).in1;
    if (differs == beats.end()) return map;
    report.leftOut.push_back("the tempos, which do not lead to the seconds on line " +
                             std::to_string(list.rows[differs - beats.begin()].line) +
                             "; to use them, delete the seconds");
  }
  return warpFromSeconds(list, beats, seconds);
}

}  // namespace

Reading readBeatList(std::string_view text, Target target) {
  Report report;
  const BeatRows list = parseBeatRows(text, report);
  const std::vector<double> seconds = list.has(Field::kSeconds) || !list.has(Field::kBpm)
                                          ? risingColumn(list, Field::kSeconds, list.secondsPerUnit)
                                          : std::vector<double>();
  std::vector<MeterChange> changes;
  const std::vector<double> beats = beatsOfRows(list, seconds, changes);
  forEachRow(list, [&](const BeatRow& row, std::size_t index) {
    checkBeat(Beats(beats[index]));
    if (!row.has(Field::kNumerator) && !row.has(Field::kDenominator)) return;
    changes.push_back(
        {Beats(beats[index]), countOf(row, Field::kNumerator), countOf(row, Field::kDenominator)});
  });
  const auto timing = timingOf(list, beats, seconds, target, report);
  const MeterMap meters = toMeterMap(std::move(changes), report);
  return {timing, meters, std::move(report)};
}

}  // namespace tactus::formats
