#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "lib/song/stiffness/solver.hpp"
#include "lib/song/stiffness/vector.hpp"

namespace tactus::stiffness {

/// The springs between two pins.
struct Block {
  std::size_t begin;
  std::size_t end;
  double rest;       ///< The sum of their rest lengths.
  double extension;  ///< What their displacements must add up to.
};

/// A limit on one spring's force: from below if `sign` is 1, from above if it is -1.
struct Bound {
  std::size_t spring;
  double sign;
  double limit;

  double slack(double force) const { return sign * (force - limit); }
};

/// A feasible problem, restated in forces y = k x so that f is a plain difference.
struct Chain {
  Vector compliance;  ///< 1 / k.
  double mu = 0;
  std::vector<Block> blocks;
  std::vector<Bound> bounds;
  Vector start;  ///< Forces that fill every block and lie strictly inside every bound.

  double objective(const Vector& force) const;
};

/// Throws Error if the problem is malformed or infeasible.
Chain chainOf(const Problem& problem);

/// Whether springs that must stretch by `stretch` on average can keep to `limits`.
bool allows(const Limits& limits, double stretch);

/// Refuses a `stretch` that is needed between two named constraints and that `limits` forbid.
[[noreturn]] void refuseStretch(const Limits& limits, double stretch, const std::string& from,
                                const std::string& to);

}  // namespace tactus::stiffness
