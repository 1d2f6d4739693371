#pragma once

#include <cstddef>
#include <vector>

namespace tactus {

/// The index of the last of `sorted` that is at or below `key`, or 0 if none is. It branches only
/// to loop, and asks three questions at once, so that it waits for memory half as often as a
/// bisection.
inline std::size_t floorIndex(const std::vector<double>& sorted, double key) noexcept {
  std::size_t index = 0;
  const auto reached = [&](std::size_t offset) -> std::size_t {
    return sorted[index + offset] <= key;
  };
  std::size_t count = sorted.size();
  while (count >= 4) {
    const std::size_t quarter = count / 4;
    index += quarter * (reached(quarter) + reached(2 * quarter) + reached(3 * quarter));
    count -= 3 * quarter;
  }
  for (; count > 1; --count) index += reached(1);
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
