#pragma once

#include <vector>

#include "lib/song/stiffness/settings.hpp"

namespace tactus::stiffness {

/// The clip seconds at which the curve bends or steps, in order.
std::vector<double> cornersOf(const Stiffness& settings);

/// The smoothed curve between each two of the rising clip seconds in `edges`.
std::vector<double> sampleCurve(const Stiffness& settings, const std::vector<double>& edges);

}  // namespace tactus::stiffness
