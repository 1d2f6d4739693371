// An Ableton Link peer that prints `unix_ns beat bpm`, as `tactus watch --trace` does.
// Its argument is how many ppm fast its clock runs.

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <thread>

#include <ableton/Link.hpp>

#include "proto/net/host_clock.hpp"

namespace {

using namespace std::chrono_literals;

constexpr double kQuantum = 4;
constexpr auto kLifetime = 24h;

/// Link makes its clock itself, and so cannot be handed the skew.
double skew = 0;

struct SkewedClock {
  static std::chrono::microseconds of(tactus::Nanoseconds monotonic) {
    const auto gained = tactus::fromSeconds(skew * tactus::toSeconds(monotonic));
    return std::chrono::round<std::chrono::microseconds>(monotonic + gained);
  }
  std::chrono::microseconds micros() const { return of(tactus::HostClock().now()); }
};

}  // namespace

int main(int argc, char** argv) try {
  skew = argc > 1 ? std::atof(argv[1]) * 1e-6 : 0;
  const tactus::HostClock clock;
  const tactus::Nanoseconds started = clock.now();
  ableton::BasicLink<SkewedClock> link(120);
  link.enable(true);
  for (tactus::Nanoseconds now = started; now - started < kLifetime; now = clock.now()) {
    const auto state = link.captureAppSessionState();
    const long long unixTime = (now - clock.aheadOfWallClock()).count();
    std::printf("%lld %.9f %.6f\n", unixTime, state.beatAtTime(SkewedClock::of(now), kQuantum),
                state.tempo());
    std::fflush(stdout);
    // Finer at first, to time the join.
    std::this_thread::sleep_for(now - started < 500ms ? 10ms : 100ms);
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
