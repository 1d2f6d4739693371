#pragma once

#include <vector>

#include "lib/song/stiffness/chain.hpp"
#include "lib/song/stiffness/vector.hpp"

namespace tactus::stiffness {

/// The limits on stretch, as slacks and duals that must stay positive. It steps as NormCone does.
class BoundCone {
 public:
  /// Starts at the chain's start, on the central path, with a duality gap of `gap`.
  BoundCone(const Chain& chain, double gap);

  double gap() const;
  /// Adds to the diagonal of the Newton system.
  void addWeights(Vector& ground) const;

  /// Aims the next step at a gap of 0.
  void predict();
  /// Aims it at a gap of `gap` instead, and adds to the right-hand side what that takes.
  void correct(double gap, Vector& pull);
  /// Completes the step from its change in force. Returns how much of it keeps all positive.
  double complete(const Vector& change);
  void advance(double share);

 private:
  struct Pair {
    std::size_t spring;
    double sign;
    double slack;
    double dual;
    double goal = 0;  ///< The dual that a step of 0 would reach.
    double slackStep = 0;
    double dualStep = 0;
  };

  std::vector<Pair> pairs_;
};

}  // namespace tactus::stiffness
