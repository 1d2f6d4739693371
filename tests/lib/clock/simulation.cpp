#include "tests/lib/clock/simulation.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "lib/clock/sample_clock.hpp"

namespace tactus::test {
namespace {

constexpr double kReadingInterval = 0.05;
constexpr double kTurnaround = 40e-6;
constexpr LocalTime kLocalOrigin{std::chrono::hours(5)};
constexpr ServerTime kServerOrigin{std::chrono::hours(24 * 400)};

double uniform(Random& random, double low = 0, double high = 1) {
  return std::uniform_real_distribution(low, high)(random);
}

double exponential(Random& random, double mean) {
  return std::exponential_distribution(1 / mean)(random);
}

double wire(double, Random& random) { return 30e-6 + exponential(random, 15e-6); }
double oneToNine(double, Random& random) { return uniform(random, 1e-3, 9e-3); }

Scenario lossy(std::string name, const Delay& delay) {
  return {std::move(name), delay, delay, 0.05};
}

/// The drift swings 3 ppm either way in a quarter of an hour, as under a thermostat.
Scenario wandering(Scenario scenario) {
  scenario.name += ", wandering drift";
  scenario.local = [](double time) {
    const double pace = 2 * std::numbers::pi / 900;
    return time * (1 + 100e-6) + 3e-6 / pace * (1 - std::cos(pace * time));
  };
  return scenario;
}

/// For 3 s in every 11, answers queue for up to 150 ms.
Scenario wifi() {
  const Delay air = [](double, Random& random) { return 1e-3 + exponential(random, 1.5e-3); };
  Scenario scenario = lossy("Wi-Fi bursts", air);
  scenario.back = [air](double time, Random& random) {
    return air(time, random) + (std::fmod(time, 11) > 8 ? uniform(random, 0.02, 0.15) : 0);
  };
  return scenario;
}

Scenario reordered() {
  Scenario scenario = lossy("reordered and duplicated", [](double time, Random& random) {
    return oneToNine(time, random) + (uniform(random) < 0.1 ? uniform(random, 0, 0.3) : 0);
  });
  scenario.duplicates = 0.2;
  return scenario;
}

/// Every 200 s the path gets 10 ms longer, or shorter again.
Scenario rerouted(Scenario scenario) {
  scenario.name += ", route changes";
  scenario.out = scenario.back = [delay = scenario.out](double time, Random& random) {
    return delay(time, random) + (std::fmod(time + 140, 400) > 200 ? 0.01 : 0);
  };
  return scenario;
}

/// For a minute in every five, a download keeps 2 to 6 ms queued toward the follower.
Scenario downloading() {
  const Delay back = [](double time, Random& random) {
    return wire(time, random) + (std::fmod(time + 260, 300) < 60 ? uniform(random, 2e-3, 6e-3) : 0);
  };
  return {"clean, one-way congestion", wire, back};
}

/// Every 64 s, NTP changes the clock's rate by 20 ppm.
Scenario steered() {
  Scenario scenario{"clean, steered by NTP", wire, wire};
  scenario.local = [](double time) {
    return time * (1 + 100e-6) + 10e-6 * std::abs(std::fmod(time, 128) - 64);
  };
  return scenario;
}

Scenario lopsided() {
  Scenario scenario = lossy("unequal jitter", oneToNine);
  scenario.back = [](double, Random& random) { return uniform(random, 1e-3, 3e-3); };
  return scenario;
}

}  // namespace

Scenario cleanNetwork() { return {"clean", wire, wire}; }
Scenario uniformNetwork() { return lossy("uniform", oneToNine); }

Scenario freakishNetwork() {
  return lossy("whole milliseconds, some early", [](double time, Random& random) {
    const double early = uniform(random) < 0.02 ? uniform(random, 0, 1e-3) : 0;
    return std::round(oneToNine(time, random) * 1e3) / 1e3 + exponential(random, 100e-6) - early;
  });
}

std::vector<Scenario> allScenarios() {
  const Delay queued = [](double, Random& random) { return 1e-3 + exponential(random, 4e-3); };
  const Delay gaussian = [](double, Random& random) {
    return std::max(0.0, std::normal_distribution(5e-3, 1.33e-3)(random));
  };
  return {cleanNetwork(),
          wandering(cleanNetwork()),
          wandering(rerouted(cleanNetwork())),
          downloading(),
          steered(),
          uniformNetwork(),
          wandering(uniformNetwork()),
          rerouted(uniformNetwork()),
          lossy("exponential", queued),
          lossy("Gaussian", gaussian),
          freakishNetwork(),
          lopsided(),
          wifi(),
          reordered()};
}

std::vector<double> Outcome::errors(double from) const {
  std::vector<double> sizes;
  for (const Reading& reading : readings) {
    if (reading.time >= from) sizes.push_back(std::abs(reading.error));
  }
  return sizes;
}

double Outcome::settlingTime(double tolerance) const {
  double settled = 0;
  for (const Reading& reading : readings) {
    if (reading.quality.state == LockState::kLocking || std::abs(reading.error) > tolerance) {
      settled = reading.time + kReadingInterval;
    }
  }
  return settled;
}

double Outcome::worstRateError() const {
  double worst = 0;
  for (std::size_t i = 1; i < readings.size(); ++i) {
    if (readings[i - 1].quality.state == LockState::kLocking) continue;
    if (readings[i].quality.state == LockState::kLocking) continue;
    worst = std::max(worst, std::abs(readings[i].rateError));
  }
  return worst;
}

int Outcome::brokenBounds() const {
  return static_cast<int>(std::ranges::count_if(readings, [](const Reading& reading) {
    return reading.quality.state != LockState::kLocking &&
           std::abs(reading.error) > toSeconds(reading.quality.errorBound);
  }));
}

Outcome follow(const Scenario& scenario, double duration, unsigned seed) {
  Random random(seed);
  ClockFollower follower;
  Outcome outcome;
  std::multimap<double, ProbeExchange> inFlight;
  const auto local = [&](double time) { return kLocalOrigin + fromSeconds(scenario.local(time)); };
  const auto server = [](double time) { return kServerOrigin + fromSeconds(time); };

  const auto probe = [&](double time) {
    ++outcome.probes;
    if (!scenario.reachable(time) || uniform(random) < scenario.loss) return;
    const double received = time + scenario.out(time, random);
    const double replied = received + kTurnaround;
    for (int copies = uniform(random) < scenario.duplicates ? 2 : 1; copies > 0; --copies) {
      if (uniform(random) < scenario.loss) continue;
      const double returned = replied + scenario.back(replied, random);
      inFlight.insert(
          {returned, {local(time), server(received), server(replied), local(returned)}});
    }
  };
  const auto read = [&](double time) {
    const double error = toSeconds(follower.mapping().toServer(local(time)) - server(time));
    const double before = outcome.readings.empty() ? error : outcome.readings.back().error;
    outcome.readings.push_back(
        {time, error, (error - before) / kReadingInterval, follower.quality(local(time))});
  };

  for (double nextProbe = 0, nextReading = 0; nextReading < duration;) {
    if (!inFlight.empty() && inFlight.begin()->first < std::min(nextProbe, nextReading)) {
      const ProbeExchange exchange = inFlight.extract(inFlight.begin()).mapped();
      follower.add(exchange, exchange.returned);
    } else if (nextProbe < nextReading) {
      probe(nextProbe);
      nextProbe += toSeconds(follower.onProbeSent());
    } else {
      read(nextReading);
      nextReading += kReadingInterval;
    }
  }
  return outcome;
}

void play(const Card& card, double duration, unsigned seed,
          const std::function<void(const CardReading&)>& onBlock) {
  constexpr double kRate = 48000;
  constexpr std::chrono::milliseconds kLatency{12};
  const double period = static_cast<double>(card.frames) / kRate / (1 + card.ppm * 1e-6);
  Random random(seed);
  SampleClock clock(kRate);
  LocalTime end;
  double lastXrun = 0;
  double called = 0;
  for (double due = 0; due < duration; due += period) {
    const bool xrun = card.xrunInterval > 0 && due - lastXrun > card.xrunInterval;
    if (xrun) {
      const double lost = uniform(random, 1, 6);
      lastXrun = due += period * (card.reportsXruns ? lost : std::floor(lost));
    }
    const double mean = card.meanLateness * (uniform(random) < 0.02 ? 10 : 1);
    called = std::max(called, due + exponential(random, mean));
    const BlockTime block = clock.onBlock(kLocalOrigin + fromSeconds(called), card.frames, kLatency,
                                          xrun && card.reportsXruns);
    onBlock({due, toSeconds(block.start - kLatency - kLocalOrigin) - due, due - lastXrun,
             toSeconds(block.end - block.start) / period - 1, block.jumped, block.start == end});
    end = block.end;
  }
}

}  // namespace tactus::test
