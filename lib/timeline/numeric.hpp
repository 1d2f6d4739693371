#pragma once

#include <cstddef>
#include <vector>

namespace tactus {

/// The index of the last of `sorted` that is at or below `key`, or 0 if none is. Its only branch is
/// the loop's, so it beats std::upper_bound on keys that cannot be predicted.
inline std::size_t floorIndex(const std::vector<double>& sorted, double key) noexcept {
  std::size_t index = 0;
  for (std::size_t count = sorted.size(); count > 1; count -= count / 2) {
    const std::size_t middle = index + count / 2;
    index = sorted[middle] <= key ? middle : index;
  }
  return index;
}

/// The same, in O(1) if the answer is `hint` or just after it.
inline std::size_t floorIndex(const std::vector<double>& sorted, double key,
                              std::size_t hint) noexcept {
  constexpr std::size_t kReach = 4;
  if (hint > 0 && key < sorted[hint]) return floorIndex(sorted, key);
  for (std::size_t index = hint; index < hint + kReach; ++index) {
    if (index + 1 == sorted.size() || key < sorted[index + 1]) return index;
  }
  return floorIndex(sorted, key);
}

/// A running sum that keeps what each addition rounds away (Knuth's two-sum). A plain one drifts by
/// microseconds over a full map.
class ExactSum {
 public:
  void add(double term) noexcept {
    const double sum = sum_ + term;
    const double taken = sum - sum_;
    lost_ += (sum_ - (sum - taken)) + (term - taken);
    sum_ = sum;
  }
  double value() const noexcept { return sum_ + lost_; }

 private:
  double sum_ = 0;
  double lost_ = 0;
};

}  // namespace tactus
