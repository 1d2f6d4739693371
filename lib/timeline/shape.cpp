#include <algorithm>
#include <array>

#include <tactus/error.hpp>
#include <tactus/limits.hpp>
#include <tactus/shape.hpp>

namespace tactus {
namespace {

/// In the order of Shape::Kind.
constexpr std::array<std::string_view, 6> kNames = {"step",          "linear",      "linear-time",
                                                    "linear-period", "exponential", "curved"};

void checkNoCurve(std::string_view name, std::optional<double> curve) {
  if (curve) {
    throw Error(ErrorCode::kInvalid,
                "shape '" + std::string(name) + "' takes no curve; leave it out, or use 'curved'");
  }
}

}  // namespace

Shape::Shape(Kind kind, double curve) : kind_(kind) {
  if (static_cast<std::size_t>(kind) >= kNames.size()) {
    throw Error(ErrorCode::kInvalid, "that is no built-in shape; make your own from a TempoLaw");
  }
  if (kind != Kind::kCurved) return;
  checkFinite(curve, "a curve");
  if (curve < kMinCurve || curve > kMaxCurve) {
    throw Error(ErrorCode::kRange,
                "curve " + decimal(curve) + " is out of range; give one from 0.1 to 10");
  }
  curve_ = curve;
}

Shape::Shape(TempoLaw law) : kind_(Kind::kCustom) {
  if (law.name.empty() || !law.tempo || !law.integral || !law.inverse) {
    throw Error(ErrorCode::kInvalid, "a shape needs a name, a tempo, an integral and an inverse");
  }
  law_ = std::make_shared<const TempoLaw>(std::move(law));
}

Shape Shape::parse(std::string_view name, std::optional<double> curve) {
  const auto* found = std::find(kNames.begin(), kNames.end(), name);
  if (found == kNames.end()) {
    throw Error(ErrorCode::kInvalid, "there is no shape '" + std::string(name) +
                                         "'; use step, linear, linear-time, linear-period, "
                                         "exponential or curved");
  }
  const auto kind = static_cast<Kind>(found - kNames.begin());
  if (kind != Kind::kCurved) checkNoCurve(name, curve);
  return Shape(kind, curve.value_or(kDefaultCurve));
}

std::string_view Shape::name() const noexcept {
  return law_ ? law_->name : kNames[static_cast<std::size_t>(kind_)];
}

Shape ShapeRegistry::add(TempoLaw law) {
  const auto named = [&](const Shape& shape) { return shape.name() == law.name; };
  if (std::count(kNames.begin(), kNames.end(), law.name) > 0 ||
      std::any_of(custom_.begin(), custom_.end(), named)) {
    throw Error(ErrorCode::kExists, "there is a shape '" + law.name + "' already; rename yours");
  }
  return custom_.emplace_back(std::move(law));
}

Shape ShapeRegistry::parse(std::string_view name, std::optional<double> curve) const {
  for (const Shape& shape : custom_) {
    if (shape.name() != name) continue;
    checkNoCurve(name, curve);
    return shape;
  }
  return Shape::parse(name, curve);
}

}  // namespace tactus
