#pragma once

#include <vector>

#include <tactus/meter.hpp>

#include "lib/formats/import.hpp"

namespace tactus::formats {

/// A time signature as files place it: at a beat, which need not be on a bar line.
struct MeterChange {
  Beats beat;
  int numerator = 4;
  int denominator = 4;
};

/// Each change starts a bar. A bar that it cuts short gets a meter of its own, so that all later
/// bar lines stay where the file has them. Of several changes at one beat, the last holds.
MeterMap toMeterMap(std::vector<MeterChange> changes, Report& report);

std::vector<MeterChange> changesOf(const MeterMap& meters);

}  // namespace tactus::formats
