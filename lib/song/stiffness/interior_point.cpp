#include "lib/song/stiffness/interior_point.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "lib/song/stiffness/banded_system.hpp"
#include "lib/song/stiffness/bound_cone.hpp"
#include "lib/song/stiffness/norm_cone.hpp"

namespace tactus::stiffness {
namespace {

/// The duality gap, relative to the objective, at which to stop.
constexpr double kGap = 1e-9;
constexpr int kMostIterations = 500;
/// How far to go of the way to a cone's boundary.
constexpr double kCaution = 0.99;

/// The two norms' arguments as linear functions of force: f, and mu x.
struct Arguments {
  explicit Arguments(const Chain& chain, const Vector& force)
      : differences(force.size() - 1), displacements(force.size()) {
    set(chain, force);
  }

  void set(const Chain& chain, const Vector& force) {
    for (std::size_t i = 0; i < differences.size(); ++i) differences[i] = force[i + 1] - force[i];
    for (std::size_t i = 0; i < force.size(); ++i) {
      displacements[i] = chain.mu * chain.compliance[i] * force[i];
    }
  }

  Vector differences;
  Vector displacements;
};

/// The transpose of Arguments::differences.
void setFromDifferences(Vector& pull, const Vector& dual) {
  double left = 0;
  for (std::size_t i = 0; i < dual.size(); ++i) {
    pull[i] = left - dual[i];
    left = dual[i];
  }
  pull.back() = left;
}

/// The transpose of Arguments::displacements.
void addFromDisplacements(Vector& pull, const Chain& chain, const Vector& dual) {
  for (std::size_t i = 0; i < pull.size(); ++i) pull[i] += chain.mu * chain.compliance[i] * dual[i];
}

bool isFinite(const Unknowns& step) { return std::isfinite(dot(step.springs, step.springs)); }

/// A norm's rank-one term in the Newton system, and the banded system's response to it.
struct RankOne {
  explicit RankOne(const Chain& chain) : axis(chain.compliance.size()), response(chain) {}

  void respond(const BandedSystem& system) {
    response.springs = axis;
    std::ranges::fill(response.blocks, 0);
    system.solve(response);
  }

  Vector axis;
  Unknowns response;
};

class InteriorPoint {
 public:
  InteriorPoint(const Chain& chain, double gap)
      : chain_(chain),
        force_(chain.start),
        multipliers_(chain.blocks.size()),
        arguments_(chain, force_),
        differences_(arguments_.differences, gap),
        displacements_(arguments_.displacements, gap),
        bounds_(chain, gap),
        ground_(force_.size()),
        system_(chain),
        first_(chain),
        second_(chain),
        step_(chain) {}

  double gap() const { return differences_.gap() + displacements_.gap() + bounds_.gap(); }
  const Vector& force() const { return force_; }

  /// False, with nothing changed, if rounding has left no step to take.
  bool iterate() {
    factor();
    bounds_.predict();
    aim(differences_.predict(), displacements_.predict());
    const double predicted = std::min(findStep(), 1.0);

    // The three cones get equal shares of the gap. Were each bound to count as much as a norm, the
    // path would hug the norms' curved boundaries, and steps would shorten as n grew.
    const double share = std::pow(1 - predicted, 3) * gap() / 3;
    aim(differences_.correct(share), displacements_.correct(share));
    bounds_.correct(share, step_.springs);
    const double length = std::min(kCaution * findStep(), 1.0);
    if (!isFinite(step_) || !(length > 0)) return false;
    advance(length);
    return true;
  }

  Optimum finish(int iterations) {
    if (iterations > 0) fillBlocks();
    Optimum optimum{force_, differences_.dual(), displacements_.dual(), iterations};
    for (double& dual : optimum.forceDual) dual = -dual;
    for (double& dual : optimum.displacementDual) dual = -dual;
    return optimum;
  }

 private:
  void factor() {
    arguments_.set(chain_, force_);
    differences_.scale(arguments_.differences);
    displacements_.scale(arguments_.displacements);
    for (std::size_t i = 0; i < ground_.size(); ++i) {
      const double gain = chain_.mu * chain_.compliance[i];
      ground_[i] = displacements_.weight() * gain * gain;
      second_.axis[i] = gain * displacements_.axis()[i];
    }
    bounds_.addWeights(ground_);
    system_.factor(differences_.weight(), ground_);
    setFromDifferences(first_.axis, differences_.axis());
    first_.respond(system_);
    second_.respond(system_);
  }

  /// Sets the right-hand side.
  void aim(const Vector& differenceDual, const Vector& displacementDual) {
    setFromDifferences(step_.springs, differenceDual);
    addFromDisplacements(step_.springs, chain_, displacementDual);
    for (std::size_t b = 0; b < chain_.blocks.size(); ++b) {
      for (std::size_t i = chain_.blocks[b].begin; i < chain_.blocks[b].end; ++i) {
        step_.springs[i] -= chain_.compliance[i] * multipliers_[b];
      }
      step_.blocks[b] = missingFrom(chain_.blocks[b]);
    }
  }

  double missingFrom(const Block& block) const {
    // Summed in runs, so that a block of 100,000 springs rounds no worse than one of 300.
    constexpr std::size_t kRun = 256;
    double missing = block.extension;
    for (std::size_t i = block.begin; i < block.end; i += kRun) {
      const std::size_t end = std::min(i + kRun, block.end);
      missing -=
          std::inner_product(force_.data() + i, force_.data() + end, &chain_.compliance[i], 0.0);
    }
    return missing;
  }

  /// Makes up what the last step's rounding left out, where the objective minds it least.
  void fillBlocks() {
    std::ranges::fill(step_.springs, 0);
    std::ranges::transform(chain_.blocks, step_.blocks.begin(),
                           [this](const Block& block) { return missingFrom(block); });
    system_.solve(step_);
    if (isFinite(step_)) addScaled(force_, 1, step_.springs);
  }

  /// Solves for the step, and returns how much of it stays inside every cone.
  double findStep() {
    system_.solve(step_);
    addRankOneTerms();
    arguments_.set(chain_, step_.springs);
    return std::min({differences_.complete(arguments_.differences),
                     displacements_.complete(arguments_.displacements),
                     bounds_.complete(step_.springs)});
  }

  /// Woodbury's identity.
  void addRankOneTerms() {
    const double a = 1 / differences_.relief() - dot(first_.axis, first_.response.springs);
    const double b = -dot(first_.axis, second_.response.springs);
    const double c = 1 / displacements_.relief() - dot(second_.axis, second_.response.springs);
    const double first = dot(first_.axis, step_.springs);
    const double second = dot(second_.axis, step_.springs);
    const double determinant = a * c - b * b;
    addResponse(first_, (c * first - b * second) / determinant);
    addResponse(second_, (a * second - b * first) / determinant);
  }

  void addResponse(const RankOne& term, double amount) {
    addScaled(step_.springs, amount, term.response.springs);
    addScaled(step_.blocks, amount, term.response.blocks);
  }

  void advance(double length) {
    addScaled(force_, length, step_.springs);
    addScaled(multipliers_, length, step_.blocks);
    differences_.advance(length);
    displacements_.advance(length);
    bounds_.advance(length);
  }

  const Chain& chain_;
  Vector force_;
  Vector multipliers_;
  Arguments arguments_;
  NormCone differences_;
  NormCone displacements_;
  BoundCone bounds_;
  Vector ground_;
  BandedSystem system_;
  RankOne first_;
  RankOne second_;
  Unknowns step_;
};

}  // namespace

Optimum minimise(const Chain& chain) {
  InteriorPoint method(chain, chain.objective(chain.start));
  int iterations = 0;
  while (iterations < kMostIterations && method.gap() > kGap * chain.objective(method.force()) &&
         method.iterate()) {
    ++iterations;
  }
  return method.finish(iterations);
}

}  // namespace tactus::stiffness
