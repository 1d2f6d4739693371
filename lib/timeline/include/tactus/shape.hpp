#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tactus {

/// A shape of your own. Each function is given the tempos at the two ends of the ramp, and `u` runs
/// from 0 to 1 across its beats. The tempo must stay between its ends. Look-ups call these, so they
/// must not throw, nor lock or allocate if an audio callback is to read the map.
struct TempoLaw {
  std::string name;
  /// T(u), in BPM.
  std::function<double(double fromBpm, double toBpm, double u)> tempo;
  /// The integral of 1 / T from 0 to u: the minutes that have passed, were the ramp one beat long.
  std::function<double(double fromBpm, double toBpm, double u)> integral;
  /// The u at which `integral` reaches `minutes`.
  std::function<double(double fromBpm, double toBpm, double minutes)> inverse;
};

/// How the tempo arrives at a marker from the one before.
class Shape {
 public:
  enum class Kind {
    kStep,          ///< The old tempo holds up to the marker.
    kLinear,        ///< BPM is linear in beats.
    kLinearTime,    ///< BPM is linear in seconds.
    kLinearPeriod,  ///< The length of a beat is linear in beats.
    kExponential,   ///< BPM changes by the same ratio on every beat.
    kCurved,        ///< BPM is linear in u to the power curve().
    kCustom,        ///< By a TempoLaw.
  };

  static constexpr double kMinCurve = 0.1;
  static constexpr double kMaxCurve = 10;
  static constexpr double kDefaultCurve = 2;

  /// A step.
  Shape() = default;
  /// A built-in shape. Only kCurved looks at `curve`.
  explicit Shape(Kind kind, double curve = kDefaultCurve);
  explicit Shape(TempoLaw law);

  static Shape step() { return {}; }
  static Shape linear() { return Shape(Kind::kLinear); }
  static Shape linearTime() { return Shape(Kind::kLinearTime); }
  static Shape linearPeriod() { return Shape(Kind::kLinearPeriod); }
  static Shape exponential() { return Shape(Kind::kExponential); }
  static Shape curved(double curve = kDefaultCurve) { return Shape(Kind::kCurved, curve); }

  /// The built-in shape called `name`, such as "linear-time". Only "curved" takes a curve.
  static Shape parse(std::string_view name, std::optional<double> curve = {});

  Kind kind() const noexcept { return kind_; }
  std::string_view name() const noexcept;
  /// kDefaultCurve unless the shape is curved.
  double curve() const noexcept { return curve_; }
  /// Null unless the shape is custom.
  const std::shared_ptr<const TempoLaw>& law() const noexcept { return law_; }

  bool operator==(const Shape&) const = default;

 private:
  Kind kind_ = Kind::kStep;
  double curve_ = kDefaultCurve;
  std::shared_ptr<const TempoLaw> law_;
};

/// The built-in shapes and your own, by name.
class ShapeRegistry {
 public:
  /// Refuses a name that is taken.
  Shape add(TempoLaw law);
  Shape parse(std::string_view name, std::optional<double> curve = {}) const;

 private:
  std::vector<Shape> custom_;
};

}  // namespace tactus
