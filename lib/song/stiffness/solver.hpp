#pragma once

// Stiffness-guided stretching (Bryan, Herrera and Wang, DAFx 2012). A clip is a chain of springs
// with rest lengths x0 and stiffnesses k. Their displacements x are to
//
//     minimise  |f| + mu |x|,  where f[i] = k[i+1] x[i+1] - k[i] x[i],
//
// in Euclidean norms, not squared, subject to the chain's length, its pins and its limits.

#include <cstddef>
#include <optional>
#include <vector>

namespace tactus::stiffness {

/// The first `springs` springs last `length` in all.
struct Pin {
  std::size_t springs = 0;
  double length = 0;
};

/// Bounds on every spring's stretch factor, (x + x0) / x0.
struct Limits {
  double least = 0;
  std::optional<double> greatest;
};

struct Problem {
  std::vector<double> rest;
  std::vector<double> stiffness;
  double length = 0;
  double mu = 0;
  std::vector<Pin> pins;  ///< In any order.
  Limits limits;
};

struct Solution {
  std::vector<double> stretch;
  double objective = 0;
  int iterations = 0;
  /// Proof of optimality. Neither vector is longer than 1, so no feasible x has an objective below
  /// the least value that forceDual . f + mu displacementDual . x takes.
  std::vector<double> forceDual;
  std::vector<double> displacementDual;
};

/// Takes O(n) time an iteration, however many pins there are. Throws Error if the problem is
/// malformed or infeasible; the text names the constraints in conflict.
Solution solve(const Problem& problem);

}  // namespace tactus::stiffness
