#pragma once

#include "lib/song/stiffness/chain.hpp"
#include "lib/song/stiffness/vector.hpp"

namespace tactus::stiffness {

struct Optimum {
  Vector force;
  Vector forceDual;
  Vector displacementDual;
  int iterations = 0;
};

/// A primal-dual interior-point method with Mehrotra's corrector. Each Newton system is banded but
/// for one rank-one term from each norm, and every iterate is feasible.
Optimum minimise(const Chain& chain);

}  // namespace tactus::stiffness
