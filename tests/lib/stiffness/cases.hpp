#pragma once

#include <cstddef>
#include <cstdint>

#include "lib/song/stiffness/solver.hpp"

namespace tactus::test {

/// A feasible problem of any kind: stiffness over up to twelve decades or 0, uneven rest lengths,
/// mu from 0 up, few or many pins, and limits that are loose, active, barely feasible or exact.
stiffness::Problem randomProblem(std::uint32_t seed, std::size_t springs);

/// What a solution is worth, worked out from the problem's definition and none of the solver's
/// code.
struct Audit {
  double objective;   ///< Of the stretch factors.
  double lowerBound;  ///< On every feasible objective, by weak duality.
  double violation;   ///< The most by which a length, a pin or a limit is missed.
  double rounding;    ///< The objective's change if each stretch factor moved by its last digit.

  /// How far the objective can be from the true one, relative to it.
  double error() const;
};

Audit audit(const stiffness::Problem& problem, const stiffness::Solution& solution);

}  // namespace tactus::test
