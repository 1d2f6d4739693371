// Times how long a change takes to reach a crowd, from the daemon and from a bare Asio fan-out of
// the same bytes, turn about. Argument: [SECONDS].

#include <cstdio>
#include <fstream>

#include <sys/resource.h>
#include <unistd.h>

#include "lib/clock/numeric.hpp"
#include "proto/command_table.hpp"
#include "proto/connection.hpp"
#include "tests/bench/load/bare_fan_out.hpp"
#include "tests/support/daemon.hpp"

namespace tactus::test {
namespace {

constexpr int kChangesASecond = 20;
constexpr Nanoseconds kChangeInterval = Nanoseconds(1s) / kChangesASecond;

struct Load {
  const char* name;
  int followers;
  int subscribers;
  Nanoseconds probeInterval;
};

Nanoseconds now() { return HostClock().now(); }

double cpuSeconds(pid_t pid) {
  clockid_t clock{};
  timespec time{};
  clock_getcpuclockid(pid, &clock);
  clock_gettime(clock, &time);
  return toSeconds(std::chrono::seconds(time.tv_sec) + Nanoseconds(time.tv_nsec));
}

double residentMebibytes(pid_t pid) {
  double total = 0;
  double resident = 0;
  std::ifstream("/proc/" + std::to_string(pid) + "/statm") >> total >> resident;
  return resident * getpagesize() / (1 << 20);
}

/// Adds up a process's share of a core over the stretches that it is asked to.
struct CpuMeter {
  pid_t pid;
  double used = 0;
  double passed = 0;

  void measure(const std::function<void()>& stretch) {
    const double before = cpuSeconds(pid);
    const Nanoseconds start = now();
    stretch();
    used += cpuSeconds(pid) - before;
    passed += toSeconds(now() - start);
  }
  double percent() const { return 100 * used / passed; }
};

pb::Command command(const std::vector<std::string>& words) { return proto::parseWords(words); }

/// Makes a second of changes, notes how long each took, and returns their bytes.
std::vector<WireChange> changeDaemon(proto::Connection& conductor, Crowd& crowd,
                                     std::vector<double>& times) {
  std::vector<WireChange> changes;
  std::uint64_t revision = conductor.ask(command({"status"})).status().revision();
  for (Nanoseconds due = now(); changes.size() < kChangesASecond; crowd.runUntil(due)) {
    pb::ClientMessage message;
    *message.mutable_request()->add_commands() =
        command({"tempo", "set", std::to_string(100 + revision % 40)});
    times.push_back(toSeconds(crowd.timeChange(++revision, [&] { conductor.send(message); })));
    proto::throwIfRefused(conductor.receive().reply());
    changes.push_back(crowd.lastChange());
    due += kChangeInterval;
  }
  return changes;
}

void replay(const std::vector<WireChange>& changes, BareFanOut& bare, Crowd& crowd,
            std::vector<double>& times) {
  Nanoseconds due = now();
  for (const WireChange& change : changes) {
    times.push_back(toSeconds(crowd.timeChange(change.revision, [&] { bare.send(change); })));
    crowd.runUntil(due += kChangeInterval);
  }
}

void report(const Load& load, int seconds) {
  Daemon daemon;
  const HostPort server{"127.0.0.1", daemon.port()};
  const Endpoint address = server.resolve().front();
  proto::Connection conductor(server, {});
  conductor.ask(command({"transport", "play"}));
  Crowd crowd;
  for (int i = 0; i < load.followers; ++i) crowd.addFollower(address);
  for (int i = 0; i < load.subscribers; ++i) crowd.addSubscriber();
  crowd.join(address, load.probeInterval);
  Crowd bareCrowd;
  BareFanOut bare(bareCrowd, load.followers, load.subscribers);

  CpuMeter steady{daemon.process().pid()};
  CpuMeter changing{daemon.process().pid()};
  crowd.runUntil(now() + 1s);
  const long echoesBefore = crowd.echoes();
  steady.measure([&] { crowd.runUntil(now() + 3s); });
  const double probeRate = static_cast<double>(crowd.echoes() - echoesBefore) / steady.passed;

  std::vector<double> ours;
  std::vector<double> least;
  for (int turn = 0; turn < seconds; ++turn) {
    std::vector<WireChange> changes;
    changing.measure([&] { changes = changeDaemon(conductor, crowd, ours); });
    crowd.runUntil(now() + kChangeInterval);
    replay(changes, bare, bareCrowd, least);
    crowd.runUntil(now() + kChangeInterval);
  }
  const auto ms = [](std::vector<double>& times, double share) {
    return quantile(times, share) * 1e3;
  };
  std::printf("| %s | %.0f | %.1f / %.1f | %.1f / %.1f | %.2f / %.2f | %.1f%% / %.1f%% | %.0f |\n",
              load.name, probeRate, ms(ours, 0.5), ms(ours, 0.99), ms(least, 0.5), ms(least, 0.99),
              ms(ours, 0.5) / ms(least, 0.5), ms(ours, 0.99) / ms(least, 0.99), steady.percent(),
              changing.percent(), residentMebibytes(daemon.process().pid()));
  std::fflush(stdout);
}

void reportIdle() {
  Daemon daemon;
  CpuMeter idle{daemon.process().pid()};
  idle.measure([] { std::this_thread::sleep_for(5s); });
  std::printf("\nIdle: %.3f%% of a core, %.0f MiB.\n", idle.percent(),
              residentMebibytes(daemon.process().pid()));
}

void raiseFileLimit() {
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);
}

}  // namespace
}  // namespace tactus::test

int main(int argc, char** argv) try {
  using namespace tactus::test;
  const int seconds = argc > 1 ? std::atoi(argv[1]) : 20;
  if (seconds < 1) throw std::invalid_argument("Usage: load_bench [SECONDS]");
  raiseFileLimit();
  std::printf(
      "From sending a command until the last client has read the change: %d a second for %d s.\n\n"
      "| Followers + OSC subscribers | Probes a second | Tactus p50 / p99, ms | Bare Asio, ms "
      "| Ratio | CPU steady / changing | MiB |\n|---|---|---|---|---|---|---|\n",
      kChangesASecond, seconds);
  report({"100 + 20", 100, 20, 350ms}, seconds);
  report({"1,000 + 200", 1000, 200, 350ms}, seconds);
  report({"1,000 + 200, all on a noisy network", 1000, 200, 25ms}, seconds);
  reportIdle();
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
