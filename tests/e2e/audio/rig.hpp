#pragma once

#include <cstdio>
#include <memory>
#include <thread>

#include <gtest/gtest.h>

#include "tests/support/daemon.hpp"
#include "tests/support/jack.hpp"
#include "tests/support/sound.hpp"

namespace tactus::test {

inline bool says(const Process& process, const std::string& words) {
  return eventually([&] { return process.err().find(words) != std::string::npos; });
}

/// JACK, a daemon, and whichever players a test starts.
class Rig {
 public:
  /// Blocks of 85 ms ride out a busy machine. The look-ahead covers one being filled and one
  /// queued.
  static constexpr int kPeriodFrames = 4096;
  static constexpr int kLookAheadMs = 250;

  explicit Rig(const Arguments& daemonFlags = {}) : daemon(daemonFlags, launcherFor(jack)) {}

  std::unique_ptr<Process> startPlayer(const std::string& name, const Arguments& flags = {},
                                       Environment environment = {}) const {
    Arguments command{buildPath("bin/tactus-player"),
                      "--server",
                      daemon.address(),
                      "--audio",
                      "jack",
                      "--name",
                      name};
    command.insert(command.end(), flags.begin(), flags.end());
    environment.insert(jack.environment().begin(), jack.environment().end());
    environment["TACTUS_CACHE"] = folder / name;
    auto player = std::make_unique<Process>(command, environment);
    EXPECT_TRUE(says(*player, "playing through")) << player->err();
    return player;
  }

  /// Returns once it is recording these ports.
  std::unique_ptr<Process> startRecording(int seconds, const Arguments& ports) const {
    Arguments command{
        "jack_rec", "-f",     folder / "take.wav", "-d", std::to_string(seconds), "-b", "32",
        "-B",       "1048576"};
    command.insert(command.end(), ports.begin(), ports.end());
    auto recorder = std::make_unique<Process>(command, jack.environment());
    EXPECT_TRUE(eventually([&] {
      return std::filesystem::exists(folder / "take.wav") &&
             std::filesystem::file_size(folder / "take.wav") > 1000;
    }));
    return recorder;
  }

  std::vector<Samples> finish(Process& recorder) const {
    EXPECT_EQ(recorder.wait(std::chrono::minutes(1)), 0) << recorder.err();
    std::vector<Samples> take = readSound(folder / "take.wav");
    std::filesystem::remove(folder / "take.wav");
    return take;
  }

  std::vector<Samples> record(int seconds, const Arguments& ports) const {
    return finish(*startRecording(seconds, ports));
  }

  /// A player needs a moment to lock and to fetch its clips.
  bool waitForSound(const std::string& port) const {
    return eventually([&] { return peak(record(1, {port}).at(0)) > 0.1; });
  }

  void playHits() const {
    writeSound(daemon.media() / "hits.wav", {hits(2, 0.5, JackServer::kRate)}, JackServer::kRate);
    for (const char* words :
         {"clip load hits hits.wav", "deck play drums hits", "transport play"}) {
      daemon.ask(words);
    }
  }

  double beat() const { return daemon.numbers("status").at(1); }

  void waitForBeat(double wanted) const {
    const double fastestBeatSeconds = 60.0 / 160;
    for (double left = wanted - beat(); left > 0.05; left = wanted - beat()) {
      std::this_thread::sleep_for(std::chrono::duration<double>(left * fastestBeatSeconds));
    }
  }

  void oscsend(const Arguments& message) const {
    Arguments command{"oscsend", "127.0.0.1", std::to_string(daemon.port())};
    command.insert(command.end(), message.begin(), message.end());
    EXPECT_EQ(run(command).status, 0);
  }

  TempDir folder;
  JackServer jack{kPeriodFrames};
  Daemon daemon;

 private:
  static Arguments launcherFor(const JackServer& server) {
    Arguments launcher{"env", "TACTUS_LOOK_AHEAD=" + std::to_string(kLookAheadMs)};
    for (const auto& [name, value] : server.environment()) {
      launcher.emplace_back(name).append("=").append(value);
    }
    return launcher;
  }
};

/// When the dummy driver misses a cycle, that time is missing from the recording, which can then
/// show nothing about timing. So `attempt` returns false for such a run, and is run again.
inline void untilUndisturbed(const std::function<bool()>& attempt) {
  for (int tries = 0; tries < 4; ++tries) {
    if (attempt() || testing::Test::HasFailure()) return;
    std::puts("the machine stalled during the recording; starting again");
  }
  GTEST_SKIP() << "this machine is too busy for JACK to keep time, so nothing was measured";
}

}  // namespace tactus::test
