#include "lib/formats/meter_changes.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>

#include "lib/formats/words.hpp"

namespace tactus::formats {
namespace {

/// Bars are measured in the shortest note that a meter can count.
using Notes = std::int64_t;
constexpr Notes kNotesPerWhole = Meter::kMaxDenominator;
constexpr Notes kNotesPerBeat = kNotesPerWhole / 4;

Notes lengthOf(const Meter& meter) { return meter.numerator * kNotesPerWhole / meter.denominator; }

bool isPossible(const MeterChange& change) {
  return change.numerator >= 1 && change.numerator <= Meter::kMaxNumerator &&
         change.denominator <= Meter::kMaxDenominator &&
         std::has_single_bit(static_cast<unsigned>(change.denominator));
}

/// A meter for a bar of `length`, as near to the denominator of `whole` as it can be.
Meter shortBar(std::int64_t bar, Notes length, const Meter& whole) {
  Meter meter{bar, static_cast<int>(length), Meter::kMaxDenominator};
  while (meter.numerator > Meter::kMaxNumerator ||
         (meter.numerator % 2 == 0 && meter.denominator > whole.denominator)) {
    meter.numerator /= 2;
    meter.denominator /= 2;
  }
  return meter;
}

}  // namespace

MeterMap toMeterMap(std::vector<MeterChange> changes, Report& report) {
  if (const auto count = std::erase_if(changes, std::not_fn(isPossible))) {
    report.leftOut.push_back(counted(count, "time signature") + " that no bar can have");
  }
  std::ranges::stable_sort(changes, {}, [](const MeterChange& at) { return at.beat.value; });

  std::vector<Meter> meters;
  const auto put = [&](const Meter& meter) {
    if (!meters.empty() && meters.back().bar == meter.bar) meters.pop_back();
    meters.push_back(meter);
  };
  Meter current;
  Notes start = 0;
  std::size_t shortBars = 0;
  for (const MeterChange& change : changes) {
    const Notes elapsed =
        std::max<Notes>(0, std::llround(change.beat.value * kNotesPerBeat) - start);
    const Notes remainder = elapsed % lengthOf(current);
    std::int64_t bar = current.bar + elapsed / lengthOf(current);
    start += elapsed - remainder;
    if (remainder > 0) {
      put(shortBar(bar++, remainder, current));
      start += lengthOf(meters.back());
      ++shortBars;
    }
    current = {bar, change.numerator, change.denominator};
    put(current);
  }
  if (shortBars > 0) {
    report.notes.push_back("added " + counted(shortBars, "meter") +
                           " for bars that a new time signature cuts short");
  }
  return MeterMap(std::move(meters));
}

std::vector<MeterChange> changesOf(const MeterMap& meters) {
  std::vector<MeterChange> changes;
  for (const Meter& meter : meters.meters()) {
    changes.push_back({meters.beatAt(meter.bar), meter.numerator, meter.denominator});
  }
  return changes;
}

}  // namespace tactus::formats
