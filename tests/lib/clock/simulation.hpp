#pragma once

// A follower, a network and a sound card in fake time. Times are true seconds since the start.

#include <functional>
#include <random>
#include <string>
#include <vector>

#include "lib/clock/clock_follower.hpp"

namespace tactus::test {

using Random = std::mt19937_64;
using Delay = std::function<double(double time, Random&)>;

struct Scenario {
  std::string name;
  Delay out;
  Delay back;
  double loss = 0;        ///< Each way.
  double duplicates = 0;  ///< Of answers.
  /// What the follower's clock reads.
  std::function<double(double time)> local = [](double time) { return time * (1 + 100e-6); };
  std::function<bool(double time)> reachable = [](double) { return true; };
};

Scenario cleanNetwork();
Scenario uniformNetwork();
/// As an emulator delays: by whole milliseconds, but now and then by less than the least.
Scenario freakishNetwork();
/// Every kind of network and clock that the estimator is meant to hold across.
std::vector<Scenario> allScenarios();

struct Reading {
  double time;
  double error;      ///< The follower's idea of server time, less the truth.
  double rateError;  ///< Since the reading before.
  ClockQuality quality;
};

struct Outcome {
  std::vector<Reading> readings;  ///< Twenty a second.
  int probes = 0;

  /// Sizes of the error from `from` on.
  std::vector<double> errors(double from) const;
  /// From when it stays locked and within `tolerance`.
  double settlingTime(double tolerance) const;
  /// The largest rate error between two readings that were both past locking.
  double worstRateError() const;
  int brokenBounds() const;
};

Outcome follow(const Scenario& scenario, double duration, unsigned seed);

struct Card {
  double ppm = 0;
  std::size_t frames = 128;
  double meanLateness = 300e-6;  ///< Exponential, and one callback in fifty is ten times worse.
  double xrunInterval = 0;       ///< None if 0.
  bool reportsXruns = true;
};

struct CardReading {
  double time;
  double error;
  double sinceXrun;  ///< Or since the start.
  double rateError;
  bool jumped;
  bool seamless;  ///< The block began where the one before ended.
};

void play(const Card& card, double duration, unsigned seed,
          const std::function<void(const CardReading&)>& onBlock);

}  // namespace tactus::test
