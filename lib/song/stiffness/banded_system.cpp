#include "lib/song/stiffness/banded_system.hpp"

namespace tactus::stiffness {

BandedSystem::BandedSystem(const Chain& chain)
    : chain_(chain),
      inversePivot_(chain.compliance.size()),
      coupling_(chain.compliance.size()),
      corners_(chain.blocks.size()) {}

void BandedSystem::factor(double link, const Vector& ground) {
  link_ = link;
  double inherited = 0;  // What the springs to the left add to the next one's diagonal.
  for (std::size_t b = 0; b < corners_.size(); ++b) {
    const std::size_t last = chain_.blocks[b].end - 1;
    double fill = 0;
    double schur = 0;
    for (std::size_t i = chain_.blocks[b].begin; i < last; ++i) {
      const double excess = ground[i] + inherited;
      inversePivot_[i] = 1 / (excess + link);
      coupling_[i] = chain_.compliance[i] + fill;
      const double passed = link * inversePivot_[i];
      schur += coupling_[i] * coupling_[i] * inversePivot_[i];
      inherited = passed * excess;
      fill = passed * coupling_[i];
    }
    const double excess = ground[last] + inherited;
    const double pivot = excess + (last + 1 < ground.size() ? link : 0);
    const double coupling = chain_.compliance[last] + fill;
    const double inverse = 1 / (pivot * schur + coupling * coupling);
    corners_[b] = {schur * inverse, coupling * inverse, -pivot * inverse};
    inherited = link * ((excess * schur + coupling * coupling) * inverse);
  }
}

void BandedSystem::solve(Unknowns& unknowns) const {
  Vector& y = unknowns.springs;
  Vector& v = unknowns.blocks;
  double carried = 0;
  for (std::size_t b = 0; b < corners_.size(); ++b) {
    const std::size_t last = chain_.blocks[b].end - 1;
    double sum = v[b];
    for (std::size_t i = chain_.blocks[b].begin; i < last; ++i) {
      const double reduced = y[i] + carried;
      carried = link_ * inversePivot_[i] * reduced;
      sum -= coupling_[i] * inversePivot_[i] * reduced;
      y[i] = reduced;
    }
    y[last] += carried;
    v[b] = sum;
    carried = link_ * (corners_[b].spring * y[last] + corners_[b].mixed * sum);
  }

  double right = 0;
  for (std::size_t b = corners_.size(); b-- > 0;) {
    const std::size_t last = chain_.blocks[b].end - 1;
    const double reduced = y[last] + link_ * right;
    const double multiplier = corners_[b].mixed * reduced + corners_[b].multiplier * v[b];
    right = y[last] = corners_[b].spring * reduced + corners_[b].mixed * v[b];
    v[b] = multiplier;
    for (std::size_t i = last; i-- > chain_.blocks[b].begin;) {
      const double own = (y[i] - coupling_[i] * multiplier) * inversePivot_[i];
      right = y[i] = own + link_ * inversePivot_[i] * right;
    }
  }
}

}  // namespace tactus::stiffness
