#include "tests/lib/stiffness/cases.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <random>

namespace tactus::test {
namespace {

using stiffness::Pin;
using stiffness::Problem;
using Real = long double;

class Dice {
 public:
  explicit Dice(std::uint32_t seed) : engine_(seed) {}
  double between(double low, double high) { return low + (high - low) * (engine_() / 0x1p32); }
  double decades(double low, double high) { return std::pow(10, between(low, high)); }
  double among(std::initializer_list<double> choices) {
    return choices.begin()[engine_() % choices.size()];
  }
  bool chance(double odds) { return between(0, 1) < odds; }

 private:
  std::mt19937 engine_;
};

void addSprings(Problem& problem, Dice& dice, std::size_t springs) {
  const double unit = dice.decades(-3, 1);
  const double unevenness = dice.among({0, 0, 0.3, 2});
  const double scale = dice.decades(-2, 2);
  const double range = dice.among({0, 0.5, 1, 1, 3, 6});
  const double changes = dice.among({1, 0.1, 0.01});
  const double limp = dice.chance(0.05) ? 0.1 : 0;
  double stiffness = scale;
  for (std::size_t i = 0; i < springs; ++i) {
    if (dice.chance(changes)) stiffness = scale * dice.decades(-range, range);
    problem.rest.push_back(unit * dice.decades(-unevenness, 0));
    problem.stiffness.push_back(dice.chance(limp) ? 0 : stiffness);
  }
  problem.mu = dice.chance(0.15) ? 0 : scale * dice.decades(-5, 3);
}

void addConstraints(Problem& problem, Dice& dice) {
  const double pinned = dice.among({0, 0, 0.01, 0.1, 0.6});
  const double overall = dice.among({0.02, 0.5, 0.9, 1, 1.0001, 1.5, 2, 10});
  const double variety = dice.among({0, 0.01, 0.3});
  double least = std::numeric_limits<double>::max();
  double greatest = 0;
  Real length = 0;
  Real rest = 0;
  for (std::size_t i = 1; i <= problem.rest.size(); ++i) {
    rest += problem.rest[i - 1];
    if (i < problem.rest.size() && !dice.chance(pinned)) continue;
    const double stretch = overall * dice.decades(-variety, variety);
    least = std::min(least, stretch);
    greatest = std::max(greatest, stretch);
    length += stretch * rest;
    rest = 0;
    problem.pins.push_back({i, static_cast<double>(length)});
  }
  problem.length = problem.pins.back().length;
  problem.pins.pop_back();
  if (dice.chance(0.5)) problem.limits.least = least * (1 - dice.among({0, 1e-8, 1e-3, 0.1, 0.5}));
  if (dice.chance(0.5))
    problem.limits.greatest = greatest * (1 + dice.among({0, 1e-8, 1e-3, 0.1, 1}));
}

std::vector<Pin> pinsToTheEnd(const Problem& problem) {
  std::vector<Pin> pins = problem.pins;
  pins.push_back({problem.rest.size(), problem.length});
  std::ranges::sort(pins, {}, &Pin::springs);
  return pins;
}

/// The least of price . x over one block: all springs start shortest, and the cheapest grow first.
Real cheapest(const Problem& problem, const std::vector<Real>& price, const Pin& from,
              const Pin& to) {
  std::vector<std::size_t> order(to.springs - from.springs);
  std::iota(order.begin(), order.end(), from.springs);
  std::ranges::sort(order, {}, [&](std::size_t i) { return price[i]; });
  const Real least = problem.limits.least;
  const Real range = problem.limits.greatest.value_or(1e300) - least;
  Real spare = Real{to.length} - from.length;
  for (const std::size_t i : order) spare -= least * problem.rest[i];
  Real cost = 0;
  for (const std::size_t i : order) {
    const Real growth = std::clamp<Real>(spare, 0, range * problem.rest[i]);
    spare -= growth;
    cost += price[i] * ((least - 1) * problem.rest[i] + growth);
  }
  return cost;
}

Real lengthOf(const std::vector<double>& vector) {
  Real squares = 0;
  for (const Real element : vector) squares += element * element;
  return std::sqrt(squares);
}

double lowerBound(const Problem& problem, const stiffness::Solution& solution) {
  const std::vector<double>& p = solution.forceDual;
  const std::vector<double>& q = solution.displacementDual;
  std::vector<Real> price(q.size());
  for (std::size_t i = 0; i < q.size(); ++i) {
    const Real difference = Real{i > 0 ? p[i - 1] : 0} - (i < p.size() ? p[i] : 0);
    price[i] = problem.stiffness[i] * difference + Real{problem.mu} * q[i];
  }
  Real bound = 0;
  Pin from;
  for (const Pin& to : pinsToTheEnd(problem)) {
    bound += cheapest(problem, price, from, to);
    from = to;
  }
  return std::max<Real>(0, bound / std::max({Real{1}, lengthOf(p), lengthOf(q)}));
}

/// Another bound from the displacement dual alone: it takes the force dual that gives all springs
/// of a block one price. Where f = 0 this one is tight, and stiff springs do not magnify its
/// rounding.
double evenPriceBound(const Problem& problem, const std::vector<double>& q) {
  if (std::ranges::count(problem.stiffness, 0.0) > 0) return 0;
  Real bound = 0;
  Real squares = 0;
  Pin from;
  for (const Pin& to : pinsToTheEnd(problem)) {
    Real weighted = 0;
    Real compliance = 0;
    Real extension = Real{to.length} - from.length;
    for (std::size_t i = from.springs; i < to.springs; ++i) {
      weighted += Real{problem.mu} * q[i] / problem.stiffness[i];
      compliance += Real{1} / problem.stiffness[i];
      extension -= problem.rest[i];
    }
    Real p = 0;
    for (std::size_t i = from.springs; i < to.springs; ++i) {
      p += (Real{problem.mu} * q[i] - weighted / compliance) / problem.stiffness[i];
      squares += p * p;
    }
    if (to.springs > from.springs) bound += weighted / compliance * extension;
    from = to;
  }
  return bound / std::max({Real{1}, std::sqrt(squares), lengthOf(q)});
}

double violation(const Problem& problem, const std::vector<double>& stretch) {
  Real worst = 0;
  std::vector<Real> lengths{0};
  for (std::size_t i = 0; i < stretch.size(); ++i) {
    if (!std::isfinite(stretch[i])) return std::numeric_limits<double>::infinity();
    lengths.push_back(lengths.back() + Real{stretch[i]} * problem.rest[i]);
    worst = std::max<Real>({worst, problem.limits.least - stretch[i],
                            stretch[i] - problem.limits.greatest.value_or(stretch[i])});
  }
  for (const Pin& pin : pinsToTheEnd(problem)) {
    worst = std::max(worst, std::abs(lengths[pin.springs] - pin.length));
  }
  return worst;
}

}  // namespace

Problem randomProblem(std::uint32_t seed, std::size_t springs) {
  Dice dice(seed);
  Problem problem;
  addSprings(problem, dice, springs);
  addConstraints(problem, dice);
  return problem;
}

double Audit::error() const {
  const double excess = std::abs(objective - lowerBound) - rounding;
  return excess <= 0 ? 0 : excess / objective;
}

Audit audit(const Problem& problem, const stiffness::Solution& solution) {
  std::vector<double> x;
  std::vector<double> f;
  std::vector<double> lastDigits;
  for (std::size_t i = 0; i < problem.rest.size(); ++i) {
    const double k = problem.stiffness[i];
    x.push_back((solution.stretch[i] - 1) * problem.rest[i]);
    if (i > 0) f.push_back(k * x[i] - problem.stiffness[i - 1] * x[i - 1]);
    lastDigits.push_back((2 * k + problem.mu) * problem.rest[i] *
                         std::max(solution.stretch[i], 1.0));
  }
  return {.objective = static_cast<double>(lengthOf(f) + problem.mu * lengthOf(x)),
          .lowerBound = std::max(lowerBound(problem, solution),
                                 evenPriceBound(problem, solution.displacementDual)),
          .violation = violation(problem, solution.stretch),
          .rounding = static_cast<double>(lengthOf(lastDigits) * 0x1p-52)};
}

}  // namespace tactus::test
