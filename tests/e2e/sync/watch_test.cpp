#include <algorithm>
#include <filesystem>
#include <sstream>

#include <gmock/gmock.h>

#include "proto/net/host_clock.hpp"
#include "tests/e2e/sync/truth.hpp"

namespace tactus::test {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

/// Far above the true error, which the benchmark measures, and far below that of any fault.
constexpr double kTolerance = 2e-3;

Arguments watchCommand(const Daemon& daemon, const Arguments& flags, Arguments launcher = {}) {
  launcher.insert(launcher.end(), {buildPath("bin/tactus"), "--server", daemon.address(), "watch"});
  launcher.insert(launcher.end(), flags.begin(), flags.end());
  return launcher;
}

bool prints(const Process& process, const std::string& text) {
  return eventually([&] { return process.out().find(text) != std::string::npos; });
}

/// Waits for `count` more lines of a trace, and returns the last one's error in seconds.
/// `wallStep` is how far the follower's wall clock is from ours.
double errorAfter(int count, const Process& watch, const Daemon& daemon,
                  HostClock clock = HostClock(), Nanoseconds wallStep = {}) {
  const auto lines = [&] { return std::ranges::count(watch.out(), '\n'); };
  EXPECT_TRUE(eventually([&, wanted = lines() + count] { return lines() >= wanted; }))
      << watch.err();
  std::string trace = watch.out();
  trace.erase(trace.rfind('\n'));
  std::int64_t unixTime = 0;
  double beat = 0;
  double bpm = 0;
  std::istringstream(trace.substr(trace.rfind('\n') + 1)) >> unixTime >> beat >> bpm;
  const Position truth = timelineOf(daemon).positionAt(
      ServerTime(Nanoseconds(unixTime) - wallStep + clock.aheadOfWallClock()));
  EXPECT_TRUE(truth.playing);
  EXPECT_NEAR(bpm, truth.bpm, 0.1);
  return (beat - truth.beat.value) * 60 / truth.bpm;
}

TEST(Watch, TracesTheTrueBeatThoughItsOwnClockIsSkewed) {
  const Daemon daemon;
  daemon.ask("map add 64 160 linear");
  daemon.ask("transport play");
  Process watch(watchCommand(daemon, {"--trace", "--skew-ppm", "-900"}));
  EXPECT_NEAR(errorAfter(60, watch, daemon), 0, kTolerance);
  EXPECT_NEAR(daemon.numbers("followers").at(1), -900, 100);
  EXPECT_EQ(watch.stop(SIGINT), 0);
}

TEST(Watch, ShowsThePlaceTheQualityAndEvents) {
  const Daemon daemon;
  daemon.ask("transport locate 9");
  const Process text(watchCommand(daemon, {}));
  const Process json(watchCommand(daemon, {"--json"}));
  EXPECT_TRUE(prints(text, "stopped  bar 3:2 4/4  beat 9.00  120.00 BPM  locked")) << text.out();
  EXPECT_TRUE(prints(json, R"({"status":{"playing":false,"bar":3,"beat":9,)")) << json.out();
  daemon.ask("map add 16 140");
  EXPECT_TRUE(prints(text, " marker add ")) << text.out();
  EXPECT_TRUE(prints(json, R"("change":{"marker":)")) << json.out();
}

TEST(Watch, RefusesFlagsThatMakeNoSense) {
  const Daemon daemon;
  for (const char* flags :
       {"--skew-ppm", "--skew-ppm nan", "--skew-ppm 5000", "--clock sun", "--x"}) {
    const Finished finished = daemon.tactus(std::string("watch ") + flags);
    EXPECT_EQ(finished.status, 1) << flags;
    EXPECT_THAT(finished.err, testing::StartsWith("tactus: ")) << flags;
  }
}

TEST(Watch, FollowsADaemonOnTai) {
  const Daemon daemon({"--clock", "tai"});
  daemon.ask("transport play");
  const Process watch(watchCommand(daemon, {"--trace"}));
  EXPECT_NEAR(errorAfter(10, watch, daemon, HostClock(ClockKind::kTai)), 0, 20e-6);
  EXPECT_THAT(watch.err(), testing::Not(HasSubstr("disagree")));
}

/// Gives programs a wall clock that the test can step.
class FakeWallClock {
 public:
  FakeWallClock() { step(0s); }

  void step(std::chrono::seconds ahead) const {
    writeFile(folder_ / "next", (ahead < 0s ? "" : "+") + std::to_string(ahead.count()) + "\n");
    std::filesystem::rename(folder_ / "next", folder_ / "offset");
  }

  Arguments launcher() const {
    return {"env",
            "LD_PRELOAD=/usr/$LIB/faketime/libfaketimeMT.so.1",
            "ASAN_OPTIONS=verify_asan_link_order=0",
            "FAKETIME_DONT_FAKE_MONOTONIC=1",
            "FAKETIME_NO_CACHE=1",
            "FAKETIME_TIMESTAMP_FILE=" + std::string(folder_ / "offset")};
  }

 private:
  TempDir folder_;
};

TEST(Watch, IsNotMovedByStepsOfEitherHostsWallClock) {
  const FakeWallClock daemonsClock;
  const FakeWallClock followersClock;
  const Daemon daemon({}, daemonsClock.launcher());
  daemon.ask("transport play");
  const Process watch(watchCommand(daemon, {"--trace"}, followersClock.launcher()));
  EXPECT_NEAR(errorAfter(10, watch, daemon), 0, kTolerance);
  for (const std::chrono::seconds step : {3600s, -3600s}) {
    daemonsClock.step(-step);
    followersClock.step(step);
    EXPECT_NEAR(errorAfter(35, watch, daemon, HostClock(), step), 0, kTolerance);
    EXPECT_THAT(daemon.ask("followers"), HasSubstr(" locked "));
  }
}

}  // namespace
}  // namespace tactus::test
