#include "lib/song/stiffness/solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "lib/song/stiffness/chain.hpp"
#include "lib/song/stiffness/interior_point.hpp"

namespace tactus::stiffness {
namespace {

/// Rounding that a sum over a block may gather, relative to the sum.
constexpr double kRounding = 1e-13;

/// The one force that, in every spring, meets all the constraints, if there is one. Then f = 0.
std::optional<double> evenForce(const Chain& chain) {
  std::optional<double> force;
  for (const Block& block : chain.blocks) {
    long double compliance = 0;
    for (std::size_t i = block.begin; i < block.end; ++i) compliance += chain.compliance[i];
    const auto needed = static_cast<double>(block.extension / compliance);
    if (!force) force = needed;
    if (std::abs(needed - *force) > kRounding * std::abs(*force)) return std::nullopt;
  }
  for (const Bound& bound : chain.bounds) {
    if (force && bound.slack(*force) < -kRounding * std::abs(*force)) return std::nullopt;
  }
  return force;
}

std::vector<double> stretchOf(const Problem& problem, const Chain& chain, const Vector& force) {
  const double greatest = problem.limits.greatest.value_or(std::numeric_limits<double>::max());
  std::vector<double> stretch(force.size());
  for (std::size_t i = 0; i < force.size(); ++i) {
    const double factor = 1 + force[i] * chain.compliance[i] / problem.rest[i];
    stretch[i] = std::max(0.0, std::clamp(factor, problem.limits.least, greatest));
  }
  return stretch;
}

}  // namespace

Solution solve(const Problem& problem) {
  const Chain chain = chainOf(problem);
  const std::size_t springs = chain.compliance.size();

  // Iterations only approach f = 0, and no relative tolerance can be met on an objective of 0.
  const std::optional<double> even = evenForce(chain);
  const Vector evenForces(even ? springs : 0, even.value_or(0));
  Optimum optimum{evenForces, Vector(springs - 1), Vector(springs)};
  if (!even || chain.objective(evenForces) > 0) optimum = minimise(chain);
  if (even && chain.objective(evenForces) <= chain.objective(optimum.force)) {
    optimum.force = evenForces;
  }
  return {.stretch = stretchOf(problem, chain, optimum.force),
          .objective = chain.objective(optimum.force),
          .iterations = optimum.iterations,
          .forceDual = std::move(optimum.forceDual),
          .displacementDual = std::move(optimum.displacementDual)};
}

}  // namespace tactus::stiffness
