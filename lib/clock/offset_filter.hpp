#pragma once

namespace tactus {

/// The daemon's clock less ours at one instant, and its slope, in seconds.
struct OffsetFit {
  double offset = 0;
  double drift = 0;
  double offsetVariance = 0;
  double driftVariance = 0;
};

/// A Kalman filter for an offset whose drift takes a random walk.
class OffsetFilter {
 public:
  /// Knows nothing yet of the offset. `wander` is the variance that the drift gains in a second.
  OffsetFilter(double time, double wander);

  void advanceTo(double time);
  /// Returns minus twice the log-likelihood of the measurement. One that noise cannot explain is
  /// ignored. A second to the same side is taken as a step, so that it does not bend the drift.
  double observe(double offset, double variance);
  /// The same for a measurement that may instead be anywhere within `spread`, and is then ignored.
  double observeIfLikely(double offset, double variance, double spread);

  const OffsetFit& fit() const { return fit_; }

 private:
  /// The squared distance of a measurement from the prediction, in standard deviations.
  double surprise(double offset, double variance) const;

  double time_;
  double wander_;
  OffsetFit fit_;
  double covariance_ = 0;
  double lastOutlier_ = 0;  ///< The error of the last measurement, if that was an outlier.
};

}  // namespace tactus
