#include "lib/song/stiffness/chain.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <sstream>

#include <tactus/error.hpp>

namespace tactus::stiffness {
namespace {

/// Within this range no product that the solver forms can overflow.
constexpr double kSmallest = 1e-30;
constexpr double kLargest = 1e30;
/// A limit missed by less than this is met: 0.1 + 0.2 is not 0.3.
constexpr double kTolerance = 1e-9;
/// A block this near a limit has no room to move.
constexpr double kNoRoom = 1e-13;
/// The stiffness of a spring that has none, relative to the least weight in the objective.
constexpr double kLimp = 1e-18;
constexpr double kRounding = 4 * std::numeric_limits<double>::epsilon();

void requireSize(double value, const std::string& name) {
  if (value == 0 || (value >= kSmallest && value <= kLargest)) return;
  throw Error(ErrorCode::kRange,
              name + " is " + decimal(value) + "; make it 0, or from 1e-30 to 1e30");
}

void validateSprings(const Problem& problem) {
  if (problem.rest.empty() || problem.rest.size() != problem.stiffness.size()) {
    throw Error(ErrorCode::kInvalid, "there are " + std::to_string(problem.rest.size()) +
                                         " rest lengths and " +
                                         std::to_string(problem.stiffness.size()) +
                                         " stiffnesses; give one of each for one spring or more");
  }
  for (std::size_t i = 0; i < problem.rest.size(); ++i) {
    const double rest = problem.rest[i];
    const double stiffness = problem.stiffness[i];
    if (!(rest >= kSmallest && rest <= kLargest)) {
      throw Error(ErrorCode::kRange, "rest[" + std::to_string(i) + "] is " + decimal(rest) +
                                         "; make it from 1e-30 to 1e30");
    }
    if (!(stiffness >= kSmallest && stiffness <= kLargest)) {
      requireSize(stiffness, "stiffness[" + std::to_string(i) + "]");
    }
  }
}

std::string nameOf(const Pin& pin) {
  return "the pin [" + std::to_string(pin.springs) + ", " + decimal(pin.length) + "]";
}

void validate(const Problem& problem) {
  validateSprings(problem);
  requireSize(problem.mu, "mu");
  requireSize(problem.length, "the length");
  for (const Pin& pin : problem.pins) {
    if (pin.springs <= problem.rest.size() && std::isfinite(pin.length)) continue;
    throw Error(ErrorCode::kRange, nameOf(pin) + " is off the chain; give it a finite length and " +
                                       std::to_string(problem.rest.size()) + " springs at most");
  }
  const double greatest = problem.limits.greatest.value_or(kLargest);
  if (!(problem.limits.least <= greatest)) {
    throw Error(ErrorCode::kConflict, "the least stretch " + decimal(problem.limits.least) +
                                          " conflicts with the greatest stretch " +
                                          decimal(greatest) + "; give the smaller first");
  }
}

Vector complianceOf(const Problem& problem) {
  double softest = problem.mu > 0 ? problem.mu : kLargest;
  for (const double k : problem.stiffness) softest = k > 0 ? std::min(softest, k) : softest;
  const double limp = kLimp * std::min(softest, 1.0);
  Vector compliance;
  compliance.reserve(problem.stiffness.size());
  for (const double k : problem.stiffness) compliance.push_back(1 / std::max(k, limp));
  return compliance;
}

/// The pins in order, between one for the start and one for the total length.
std::vector<Pin> allPins(const Problem& problem) {
  std::vector<Pin> pins{{0, 0}};
  pins.insert(pins.end(), problem.pins.begin(), problem.pins.end());
  pins.push_back({problem.rest.size(), problem.length});
  std::ranges::stable_sort(pins, {}, &Pin::springs);
  return pins;
}

std::string nameOf(const std::vector<Pin>& pins, std::size_t index) {
  if (index == 0) return "the start";
  if (index + 1 == pins.size()) return "the total length " + decimal(pins[index].length);
  return nameOf(pins[index]);
}

void addBlock(Chain& chain, const Problem& problem, const Block& block) {
  // Strain is the stretch factor less 1.
  const double strain = block.extension / block.rest;
  const double least = std::max(problem.limits.least, 0.0) - 1;
  const double greatest = std::min(problem.limits.greatest.value_or(kLargest), kLargest) - 1;
  const double room = std::min(strain - least, greatest - strain);
  const bool rigid = room <= kNoRoom * (1 + std::abs(strain)) || block.end - block.begin == 1;
  const double spare = (strain - least) * block.rest;
  if (!rigid) chain.blocks.push_back(block);
  for (std::size_t i = block.begin; i < block.end; ++i) {
    const double forceForUnitStrain = problem.rest[i] / chain.compliance[i];
    chain.start.push_back(strain * forceForUnitStrain);
    if (rigid) {
      // Bounds would leave no interior to start from, so each spring is pinned instead.
      chain.blocks.push_back({i, i + 1, problem.rest[i], strain * problem.rest[i]});
      continue;
    }
    chain.bounds.push_back({i, 1, least * forceForUnitStrain});
    const bool canReachGreatest = (greatest - least) * problem.rest[i] < spare;
    if (canReachGreatest) chain.bounds.push_back({i, -1, greatest * forceForUnitStrain});
  }
}

std::string rounded(double number) {
  std::ostringstream text;
  text.precision(10);
  text << number;
  return text.str();
}

}  // namespace

double Chain::objective(const Vector& force) const {
  double differences = 0;
  double displacements = 0;
  for (std::size_t i = 0; i < force.size(); ++i) {
    const double difference = i > 0 ? force[i] - force[i - 1] : 0;
    const double displacement = force[i] * compliance[i];
    differences += difference * difference;
    displacements += displacement * displacement;
  }
  return std::sqrt(differences) + mu * std::sqrt(displacements);
}

Chain chainOf(const Problem& problem) {
  validate(problem);
  Chain chain;
  chain.compliance = complianceOf(problem);
  chain.mu = problem.mu;
  const std::vector<Pin> pins = allPins(problem);
  for (std::size_t next = 1; next < pins.size(); ++next) {
    const Pin& from = pins[next - 1];
    const Pin& to = pins[next];
    const long double length = static_cast<long double>(to.length) - from.length;
    if (from.springs == to.springs) {
      if (std::abs(length) <= kTolerance * problem.length) continue;
      throw Error(ErrorCode::kConflict, nameOf(pins, next - 1) + " conflicts with " +
                                            nameOf(pins, next) +
                                            ": they give one place two times; remove a pin");
    }
    const long double rest = std::accumulate(problem.rest.begin() + from.springs,
                                             problem.rest.begin() + to.springs, 0.0L);
    const auto stretch = static_cast<double>(length / rest);
    if (!allows(problem.limits, stretch)) {
      refuseStretch(problem.limits, stretch, nameOf(pins, next - 1), nameOf(pins, next));
    }
    const bool atRest = std::abs(length - rest) <= kRounding * to.length;
    const Block block{from.springs, to.springs, static_cast<double>(rest),
                      atRest ? 0 : static_cast<double>(length - rest)};
    addBlock(chain, problem, block);
  }
  return chain;
}

bool allows(const Limits& limits, double stretch) {
  return stretch >= std::max(limits.least, 0.0) - kTolerance &&
         stretch <= limits.greatest.value_or(stretch) + kTolerance;
}

void refuseStretch(const Limits& limits, double stretch, const std::string& from,
                   const std::string& to) {
  const std::string pair = from + " and " + to;
  if (stretch < 0) {
    throw Error(ErrorCode::kConflict,
                pair + " conflict: time would run backwards between them; move one of them");
  }
  const std::string limit = stretch < limits.least
                                ? "the least stretch " + decimal(limits.least)
                                : "the greatest stretch " + decimal(limits.greatest.value_or(0));
  throw Error(ErrorCode::kConflict, pair + " need a stretch of " + rounded(stretch) +
                                        " between them, which conflicts with " + limit +
                                        "; widen the limits or move one of them");
}

}  // namespace tactus::stiffness
