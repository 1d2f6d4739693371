// A stock Ableton Link peer. It prints `monotonic_ns phase bpm playing` every 10 ms, and does what
// a file that appears at its argument says: `tempo BPM`, `shift BEATS`, `play` or `stop`.

#include <cstdio>
#include <fstream>
#include <thread>

#include <ableton/Link.hpp>

#include "proto/net/host_clock.hpp"

namespace {

constexpr double kQuantum = 4;

void obey(const char* path, ableton::Link& link) {
  std::string word;
  double value = 0;
  std::ifstream(path) >> word >> value;
  if (word.empty()) return;
  std::remove(path);
  const auto now = link.clock().micros();
  auto state = link.captureAppSessionState();
  if (word == "tempo") state.setTempo(value, now);
  if (word == "shift")
    state.forceBeatAtTime(state.beatAtTime(now, kQuantum) + value, now, kQuantum);
  if (word == "play" || word == "stop") state.setIsPlaying(word == "play", now);
  link.commitAppSessionState(state);
}

}  // namespace

int main(int argc, char** argv) try {
  using namespace std::chrono_literals;
  if (argc != 2) return 1;
  const tactus::HostClock clock;
  ableton::Link link(111);
  link.enableStartStopSync(true);
  link.enable(true);
  for (const auto end = clock.now() + 5min; clock.now() < end; std::this_thread::sleep_for(10ms)) {
    obey(argv[1], link);
    const auto state = link.captureAppSessionState();
    const auto before = clock.now();
    const auto linkTime = link.clock().micros();
    // Descheduled between the two clocks, so they do not tell of one instant.
    if (clock.now() - before > 10us) continue;
    std::printf("%lld %.9f %.6f %d\n", static_cast<long long>(before.count()),
                state.phaseAtTime(linkTime, kQuantum), state.tempo(), state.isPlaying());
    std::fflush(stdout);
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
