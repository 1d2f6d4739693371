#pragma once

#include <vector>

#include "lib/song/stiffness/chain.hpp"
#include "lib/song/stiffness/vector.hpp"

namespace tactus::stiffness {

/// One number for each spring and one for each block: a right-hand side, or its solution.
struct Unknowns {
  explicit Unknowns(const Chain& chain)
      : springs(chain.compliance.size()), blocks(chain.blocks.size()) {}

  Vector springs;
  Vector blocks;
};

/// Solves, in O(n),
///
///     (link L + diag(ground)) y + A' v = r,    A y = e,
///
/// where L is the chain's Laplacian and A y sums the displacements in each block.
///
/// Eliminating springs from left to right, and each block's multiplier v together with its last
/// spring, fills in only one column. Every pivot is formed as a sum of positive terms, so it keeps
/// its relative accuracy however many decades lie between `link` and `ground`.
class BandedSystem {
 public:
  explicit BandedSystem(const Chain& chain);

  void factor(double link, const Vector& ground);
  /// Turns (r, e) into (y, v).
  void solve(Unknowns& unknowns) const;

 private:
  /// The inverse of the 2 by 2 pivot that a block's last spring and its multiplier share.
  struct Corner {
    double spring;
    double mixed;
    double multiplier;
  };

  const Chain& chain_;
  double link_ = 0;
  Vector inversePivot_;
  Vector coupling_;  ///< Of each spring to its block's multiplier, with the fill.
  std::vector<Corner> corners_;
};

}  // namespace tactus::stiffness
