// Prints how the clock estimators do in fake time. Arguments: [SEEDS [SECONDS]].

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "lib/clock/numeric.hpp"
#include "tests/lib/clock/simulation.hpp"

namespace tactus::test {
namespace {

constexpr double kWarmUp = 30;
constexpr double kXrunRecovery = 2;

double cents(double rateError) { return 1200 * std::log2(1 + rateError); }

void reportNetwork(const Scenario& scenario, unsigned seeds, double duration) {
  std::vector<double> errors;
  double settling = 0;
  double rateError = 0;
  double probes = 0;
  int broken = 0;
  for (unsigned seed = 1; seed <= seeds; ++seed) {
    const Outcome outcome = follow(scenario, duration, seed);
    std::ranges::copy(outcome.errors(kWarmUp), std::back_inserter(errors));
    settling = std::max(settling, outcome.settlingTime(1e-3));
    rateError = std::max(rateError, outcome.worstRateError());
    probes += outcome.probes / duration / seeds;
    broken += outcome.brokenBounds();
  }
  std::printf("| %s | %.0f | %.0f | %.0f | %.2f | %.2f | %.1f | %d |\n", scenario.name.c_str(),
              quantile(errors, 0.5) * 1e6, quantile(errors, 0.99) * 1e6, quantile(errors, 1) * 1e6,
              settling, cents(rateError), probes, broken);
}

void reportCard(const char* name, const Card& card, double duration) {
  std::vector<double> errors;
  double rateError = 0;
  int needlessJumps = 0;
  play(card, duration, 1, [&](const CardReading& block) {
    if (block.time < kWarmUp || block.sinceXrun < kXrunRecovery) return;
    errors.push_back(std::abs(block.error));
    rateError = std::max(rateError, std::abs(block.rateError));
    needlessJumps += block.jumped ? 1 : 0;
  });
  std::printf("| %s | %.0f | %.0f | %.0f | %.2f | %d |\n", name, quantile(errors, 0.5) * 1e6,
              quantile(errors, 0.99) * 1e6, quantile(errors, 1) * 1e6, cents(rateError),
              needlessJumps);
}

}  // namespace
}  // namespace tactus::test

int main(int argc, char** argv) {
  using namespace tactus::test;
  const int seeds = argc > 1 ? std::atoi(argv[1]) : 3;
  const double duration = argc > 2 ? std::atof(argv[2]) : 3600;
  if (seeds < 1 || !(duration > kWarmUp + kXrunRecovery)) {
    std::fputs("Usage: clock_bench [SEEDS [SECONDS]], with over 32 seconds.\n", stderr);
    return 1;
  }
  std::printf("Simulated, %d seeds of %.0f s, follower 100 ppm fast. Errors after 30 s.\n\n", seeds,
              duration);
  std::puts(
      "| Network | p50, µs | p99, µs | max, µs | Within 1 ms, s | Pitch, cents | Probes a second "
      "| Bound broken |\n|---|---|---|---|---|---|---|---|");
  for (const Scenario& scenario : allScenarios()) reportNetwork(scenario, seeds, duration);

  std::puts(
      "\n| Card, 100 ppm fast | p50, µs | p99, µs | max, µs | Pitch, cents | Needless jumps |\n"
      "|---|---|---|---|---|---|");
  reportCard("128 frames", {100, 128}, duration);
  reportCard("1024 frames", {100, 1024}, duration);
  reportCard("1024 frames, 2 ms of jitter", {100, 1024, 2e-3}, duration);
  reportCard("128 frames, an xrun every 20 s", {100, 128, 300e-6, 20}, duration);
  reportCard("128 frames, unreported xruns", {100, 128, 300e-6, 20, false}, duration);
  reportCard("1024 frames, an xrun every 20 s", {100, 1024, 300e-6, 20}, duration);
}
