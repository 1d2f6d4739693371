#pragma once

#include <cmath>
#include <future>
#include <thread>

#include <fcntl.h>
#include <gmock/gmock.h>
#include <sched.h>
#include <unistd.h>

#include "proto/connection.hpp"
#include "proto/net/host_clock.hpp"
#include "proto/replica.hpp"
#include "tests/support/daemon.hpp"

namespace tactus::test {

using namespace std::chrono_literals;

struct PeerSample {
  ServerTime time;
  double phase = 0;
  double bpm = 0;
  bool playing = false;
};

/// A daemon and a Link peer in a network namespace of their own, since Link multicasts on every
/// interface that it finds.
class LinkRig {
 public:
  explicit LinkRig(const Arguments& flags = {}, const Environment& environment = {})
      : daemon_(flags, launcher(environment)) {}

  Daemon& daemon() { return daemon_; }

  /// The CLI's output. Throws if it was refused.
  std::string ask(const std::string& words) {
    const Finished finished = run(inside(
        {"sh", "-c",
         buildPath("bin/tactus").string() + " --server " + daemon_.address() + " " + words}));
    if (finished.status != 0) throw std::runtime_error(words + ": " + finished.err);
    return finished.out;
  }
  std::vector<double> status() { return numbersIn(ask("status")); }

  Arguments inside(const Arguments& command) {
    Arguments all{"nsenter", "-n", "-t", std::to_string(daemon_.process().pid())};
    all.insert(all.end(), command.begin(), command.end());
    return all;
  }

  void startPeer() { peer_.emplace(inside({buildPath("tests/bin/link_peer"), folder_ / "order"})); }
  bool joined() {
    return eventually([&] { return numbersIn(ask("link status")).at(0) == 1; });
  }
  void order(const std::string& words) {
    writeFile(folder_ / "draft", words);
    std::filesystem::rename(folder_ / "draft", folder_ / "order");
    ASSERT_TRUE(eventually([&] { return !std::filesystem::exists(folder_ / "order"); }));
  }

  std::vector<PeerSample> samples() const {
    const std::string text = peer_.value().out();
    const std::vector<double> numbers = numbersIn(text.substr(0, text.rfind('\n') + 1));
    std::vector<PeerSample> all;
    for (std::size_t at = 0; at + 3 < numbers.size(); at += 4) {
      all.push_back({ServerTime(Nanoseconds(std::llround(numbers[at]))), numbers[at + 1],
                     numbers[at + 2], numbers[at + 3] != 0});
    }
    return all;
  }
  PeerSample peer() const {
    const auto all = samples();
    return all.empty() ? PeerSample() : all.back();
  }

  /// As a follower of the daemon has it.
  Timeline timeline() {
    // Only the thread that enters a network namespace is in it.
    return std::async(std::launch::async,
                      [this] {
                        const std::string path =
                            "/proc/" + std::to_string(daemon_.process().pid()) + "/ns/net";
                        const int fd = open(path.c_str(), O_RDONLY | O_CLOEXEC);
                        setns(fd, CLONE_NEWNET);
                        close(fd);
                        pb::Hello hello;
                        hello.set_follow(true);
                        proto::Connection connection({"127.0.0.1", daemon_.port()}, hello);
                        return proto::Replica::from(connection.receive().snapshot()).timeline;
                      })
        .get();
  }

 private:
  static Arguments launcher(const Environment& environment) {
    Arguments words{
        "unshare", "-n", "sh", "-c", "ip link set lo up multicast on && exec env \"$@\"", "sh"};
    for (const auto& [name, value] : environment)
      words.push_back(std::string(name).append("=").append(value));
    return words;
  }

  TempDir folder_;
  Daemon daemon_;
  std::optional<Process> peer_;
};

/// How far ahead of `timeline` the peer is, in milliseconds, in bars of four.
inline double errorMs(const PeerSample& sample, const Timeline& timeline) {
  const Position ours = timeline.positionAt(sample.time);
  return std::remainder(sample.phase - ours.beat.value, 4) * 60'000 / ours.bpm;
}

#define SKIP_UNLESS_ROOT() \
  if (geteuid() != 0) GTEST_SKIP() << "entering a network namespace takes root"

inline double percentile(std::vector<double> values, double share) {
  for (double& value : values) value = std::abs(value);
  std::sort(values.begin(), values.end());
  return values.at(static_cast<std::size_t>(share * static_cast<double>(values.size() - 1)));
}

}  // namespace tactus::test
