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

  double tempo(double u) const noexcept override { return law_->tempo(from_, to_, u) / from_; }
  double time(double u) const noexcept override { return law_->integral(from_, to_, u) * from_; }
  double progress(double time) const noexcept override {
    return law_->inverse(from_, to_, time / from_);
  }

  /// Spot checks, written so that NaN fails them.
  void check() const {
    constexpr double kStep = 1e-5;
    constexpr double kSlack = 1e-3;
    const auto [slowest, fastest] = std::minmax({1.0, to_ / from_});
    require(std::abs(time(0)) < kStep && std::isfinite(time(1)), "its integral must start at 0");
    for (const double u : {0.21, 0.47, 0.83}) {
      const double slope = (time(u + kStep) - time(u - kStep)) / (2 * kStep);
      require(tempo(u) >= slowest * (1 - kSlack) && tempo(u) <= fastest * (1 + kSlack),
              "its tempo must stay between the two ends");
      require(std::abs(slope * tempo(u) - 1) < kSlack, "its integral must be that of 1 / tempo");
      require(std::abs(progress(time(u)) - u) < kStep, "its inverse must undo its integral");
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
