#include <algorithm>
#include <cmath>

#include <tactus/error.hpp>

#include "lib/timeline/profile.hpp"

namespace tactus {
namespace {

class CustomProfile final : public Profile {
 public:
  CustomProfile(std::shared_ptr<const TempoLaw> law, double fromBpm, double toBpm)
      : law_(std::move(law)), from_(fromBpm), to_(toBpm) {}

  double tempo(double /*ratio*/, double u) const noexcept override {
    return law_->tempo(from_, to_, u) / from_;
  }
  double time(double /*ratio*/, double u) const noexcept override {
    return law_->integral(from_, to_, u) * from_;
  }
  double progress(double /*ratio*/, double time) const noexcept override {
    return law_->inverse(from_, to_, time / from_);
  }

  /// Spot checks, written so that NaN fails them.
  void check() const {
    constexpr double kStep = 1e-5;
    constexpr double kSlack = 1e-3;
    const double r = to_ / from_;
    const auto [slowest, fastest] = std::minmax({1.0, r});
    require(std::abs(time(r, 0)) < kStep && std::isfinite(time(r, 1)),
            "its integral must start at 0");
    for (const double u : {0.21, 0.47, 0.83}) {
      const double slope = (time(r, u + kStep) - time(r, u - kStep)) / (2 * kStep);
      require(tempo(r, u) >= slowest * (1 - kSlack) && tempo(r, u) <= fastest * (1 + kSlack),
              "its tempo must stay between the two ends");
      require(std::abs(slope * tempo(r, u) - 1) < kSlack, "its integral must be that of 1 / tempo");
      require(std::abs(progress(r, time(r, u)) - u) < kStep, "its inverse must undo its integral");
    }
  }

 private:
  void require(bool holds, const char* rule) const {
    if (holds) return;
    throw Error(ErrorCode::kInvalid, "shape '" + law_->name + "' fails from " + decimal(from_) +
                                         " to " + decimal(to_) + " BPM: " + rule);
  }

  std::shared_ptr<const TempoLaw> law_;
  double from_;
  double to_;
};

}  // namespace

std::shared_ptr<const Profile> customProfile(std::shared_ptr<const TempoLaw> law, double fromBpm,
                                             double toBpm) {
  auto profile = std::make_shared<const CustomProfile>(std::move(law), fromBpm, toBpm);
  profile->check();
  return profile;
}

}  // namespace tactus
