#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include <tactus/units.hpp>

namespace tactus {

/// A time signature, in force from `bar` on. It never changes what a beat is: a quarter note.
struct Meter {
  static constexpr int kMaxNumerator = 255;
  /// Denominators are powers of two up to this.
  static constexpr int kMaxDenominator = 128;

  std::int64_t bar = 1;
  int numerator = 4;
  int denominator = 4;

  Beats barLength() const noexcept { return Beats(4.0 * numerator / denominator); }
  bool operator==(const Meter&) const = default;
};

struct BarPosition {
  /// Bar 1 starts at beat 0. A count-in is in bars 0, -1 and so on.
  std::int64_t bar = 1;
  /// Quarter notes since the bar line.
  Beats offset{};
  int numerator = 4;
  int denominator = 4;

  bool operator==(const BarPosition&) const = default;
};

/// Beats to bars and back: 4/4 until a meter says otherwise.
///
/// An immutable value that copies in O(1). An edit returns a new map or throws Error. Look-ups take
/// O(log n), and never lock or allocate.
class MeterMap {
 public:
  MeterMap() : MeterMap(std::vector<Meter>()) {}
  /// Meters may come in any order, one to a bar.
  explicit MeterMap(std::vector<Meter> meters);

  BarPosition barAt(Beats beat) const noexcept;
  /// Where `bar` starts.
  Beats beatAt(std::int64_t bar) const noexcept;

  /// Those that were set, sorted by bar.
  const std::vector<Meter>& meters() const noexcept;

  /// Adds a meter, or replaces the one at its bar. Later meters keep their bar numbers.
  [[nodiscard]] MeterMap set(const Meter& meter) const;
  [[nodiscard]] MeterMap remove(std::int64_t bar) const;

  /// Whether one is a copy of the other. O(1).
  bool identical(const MeterMap& other) const noexcept { return data_ == other.data_; }
  bool operator==(const MeterMap& other) const noexcept;

 private:
  struct Data;
  std::shared_ptr<const Data> data_;
};

}  // namespace tactus
