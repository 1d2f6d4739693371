#include "lib/song/stiffness/bound_cone.hpp"

#include <algorithm>

namespace tactus::stiffness {

BoundCone::BoundCone(const Chain& chain, double gap) {
  pairs_.reserve(chain.bounds.size());
  for (const Bound& bound : chain.bounds) {
    const double slack = bound.slack(chain.start[bound.spring]);
    pairs_.push_back({bound.spring, bound.sign, slack, gap / chain.bounds.size() / slack});
  }
}

double BoundCone::gap() const {
  double sum = 0;
  for (const Pair& pair : pairs_) sum += pair.slack * pair.dual;
  return sum;
}

void BoundCone::addWeights(Vector& ground) const {
  for (const Pair& pair : pairs_) ground[pair.spring] += pair.dual / pair.slack;
}

void BoundCone::predict() {
  for (Pair& pair : pairs_) pair.goal = 0;
}

void BoundCone::correct(double gap, Vector& pull) {
  const double each = gap / std::max<double>(pairs_.size(), 1);
  for (Pair& pair : pairs_) {
    pair.goal = (each - pair.slackStep * pair.dualStep) / pair.slack;
    pull[pair.spring] += pair.sign * pair.goal;
  }
}

double BoundCone::complete(const Vector& change) {
  double fastestFall = 0;
  for (Pair& pair : pairs_) {
    pair.slackStep = pair.sign * change[pair.spring];
    const double growth = pair.slackStep / pair.slack;
    pair.dualStep = pair.goal - pair.dual * (1 + growth);
    fastestFall = std::max(fastestFall, std::max(-growth, -pair.dualStep / pair.dual));
  }
  return 1 / fastestFall;
}

void BoundCone::advance(double share) {
  for (Pair& pair : pairs_) {
    pair.slack += share * pair.slackStep;
    pair.dual += share * pair.dualStep;
  }
}

}  // namespace tactus::stiffness
