#include <algorithm>
#include <bit>
#include <cmath>
#include <string>

#include <tactus/error.hpp>
#include <tactus/limits.hpp>
#include <tactus/meter.hpp>

#include "lib/timeline/numeric.hpp"

namespace tactus {
namespace {

void check(const Meter& meter) {
  if (meter.bar < 1) {
    throw Error(ErrorCode::kRange,
                "a meter cannot start at bar " + std::to_string(meter.bar) + "; bars count from 1");
  }
  if (meter.numerator < 1 || meter.numerator > Meter::kMaxNumerator) {
    throw Error(ErrorCode::kRange, "numerator " + std::to_string(meter.numerator) +
                                       " is out of range; give one from 1 to 255");
  }
  if (meter.denominator < 1 || meter.denominator > Meter::kMaxDenominator ||
      !std::has_single_bit(static_cast<unsigned>(meter.denominator))) {
    throw Error(ErrorCode::kRange, "denominator " + std::to_string(meter.denominator) +
                                       " is no note value; give 1, 2, 4, 8, 16, 32, 64 or 128");
  }
}

/// Where `bar` starts, under a meter that starts at `start`.
double barLine(const Meter& meter, double start, std::int64_t bar) {
  return start + (static_cast<double>(bar) - meter.bar) * meter.barLength().value;
}

}  // namespace

struct MeterMap::Data {
  std::vector<Meter> given;
  /// The same, but sure to start at bar 1.
  std::vector<Meter> meters;
  /// The beat on which each of `meters` starts.
  std::vector<double> starts;
};

MeterMap::MeterMap(std::vector<Meter> meters) {
  checkMarkerCount(meters.size());
  std::sort(meters.begin(), meters.end(),
            [](const Meter& a, const Meter& b) { return a.bar < b.bar; });
  Data data;
  if (meters.empty() || meters.front().bar > 1) {
    data.meters = {Meter()};
    data.starts = {0};
  }
  for (const Meter& meter : meters) {
    check(meter);
    if (!data.meters.empty() && data.meters.back().bar == meter.bar) {
      throw Error(ErrorCode::kExists,
                  "bar " + std::to_string(meter.bar) + " has two meters; give it one");
    }
    const double start =
        data.meters.empty() ? 0 : barLine(data.meters.back(), data.starts.back(), meter.bar);
    checkBeat(Beats(start));
    data.meters.push_back(meter);
    data.starts.push_back(start);
  }
  data.given = std::move(meters);
  data_ = std::make_shared<const Data>(std::move(data));
}

BarPosition MeterMap::barAt(Beats beat) const noexcept {
  // Far beyond any beat, and well inside an int64.
  constexpr double kMaxBars = 1e15;
  const std::size_t index = floorIndex(data_->starts, beat.value);
  const Meter& meter = data_->meters[index];
  const double start = data_->starts[index];
  const double bars = std::floor((beat.value - start) / meter.barLength().value);
  const auto bar = meter.bar + std::llround(std::fmax(-kMaxBars, std::fmin(bars, kMaxBars)));
  return {bar, beat - Beats(barLine(meter, start, bar)), meter.numerator, meter.denominator};
}

Beats MeterMap::beatAt(std::int64_t bar) const noexcept {
  const std::vector<Meter>& meters = data_->meters;
  const auto next = std::partition_point(meters.begin() + 1, meters.end(),
                                         [&](const Meter& meter) { return meter.bar <= bar; });
  const auto index = static_cast<std::size_t>(next - meters.begin()) - 1;
  return Beats(barLine(meters[index], data_->starts[index], bar));
}

const std::vector<Meter>& MeterMap::meters() const noexcept { return data_->given; }

MeterMap MeterMap::set(const Meter& meter) const {
  std::vector<Meter> edited = meters();
  std::erase_if(edited, [&](const Meter& each) { return each.bar == meter.bar; });
  edited.push_back(meter);
  return MeterMap(std::move(edited));
}

MeterMap MeterMap::remove(std::int64_t bar) const {
  std::vector<Meter> edited = meters();
  if (std::erase_if(edited, [&](const Meter& each) { return each.bar == bar; }) == 0) {
    throw Error(ErrorCode::kNotFound, "no meter starts at bar " + std::to_string(bar) +
                                          "; list the meters to see where they are");
  }
  return MeterMap(std::move(edited));
}

bool MeterMap::operator==(const MeterMap& other) const noexcept {
  return identical(other) || meters() == other.meters();
}

}  // namespace tactus
