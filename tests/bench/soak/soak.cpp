// The real daemon with a store: its memory through an hour's worth of edits and reconnects, sent as
// fast as it takes them; and how the time to load a map in one command grows.

#include <algorithm>
#include <cstdio>

#include <tactus/units.hpp>

#include "proto/command_table.hpp"
#include "proto/connection.hpp"
#include "tests/support/daemon.hpp"

namespace {

using namespace tactus;

constexpr int kEditsASecond = 20;

proto::Connection connectTo(const test::Daemon& daemon, std::uint64_t clientId, bool follow) {
  pb::Hello hello;
  hello.set_client_id(clientId);
  hello.set_follow(follow);
  return {{"127.0.0.1", daemon.port()}, hello};
}

double residentMegabytes(test::Daemon& daemon) {
  const std::string status =
      test::readFile("/proc/" + std::to_string(daemon.process().pid()) + "/status");
  return test::numbersIn(status.substr(status.find("VmRSS"))).at(0) / 1024;
}

std::vector<std::string> editNumber(int number) {
  const std::string bpm = std::to_string(90 + number % 61);
  const std::string beat = std::to_string(1 + number / 5 % 500);
  switch (number % 5) {
    case 0:
      return {"map", "change", beat, beat, bpm, "linear"};
    case 1:
      return {"warp", "pin", "c", "4", "1." + bpm};
    case 2:
      return {"stroke", "add", beat, "c", "0", "0.5", "1", "0." + bpm};
    case 3:
      return {"deck", "play", "a", "c", "4"};
    default:
      return {"tempo", "set", bpm};
  }
}

pb::Command mapOfSize(int markers, double bpm) {
  pb::Command command;
  pb::TempoMap& map = *command.mutable_map_set()->mutable_map();
  map.set_initial_bpm(bpm);
  for (int beat = 1; beat <= markers; ++beat) {
    pb::Marker& marker = *map.add_markers();
    marker.set_beat(beat);
    marker.set_bpm(bpm + beat % 7);
    marker.set_shape("linear");
  }
  return command;
}

/// A client of its own connects, follows, edits and leaves.
void playOneSecond(const test::Daemon& daemon, int second) {
  auto client = connectTo(daemon, second + 1, true);
  for (int edit = 0; edit < kEditsASecond; ++edit) {
    pb::ClientMessage message;
    message.mutable_request()->set_id(edit + 1);
    *message.mutable_request()->add_commands() =
        proto::parseWords(editNumber(second * kEditsASecond + edit));
    client.send(message);
  }
  for (int replies = 0; replies < kEditsASecond;) {
    const pb::ServerMessage message = client.receive();
    proto::throwIfRefused(message.reply());
    replies += message.has_reply() ? 1 : 0;
  }
}

void soak() {
  const test::TempDir state;
  test::Daemon daemon({"--state", state.path()});
  connectTo(daemon, 0, false).ask(mapOfSize(500, 120));
  daemon.ask("clip add c");
  daemon.ask("transport play");
  std::printf("minutes   edits  reconnects  resident MB  store kB\n");
  for (int second = 1; second <= 3600; ++second) {
    playOneSecond(daemon, second);
    if (second % 600 != 0) continue;
    std::printf("%7d %7d %11d %12.1f %9ju\n", second / 60, second * kEditsASecond, second,
                residentMegabytes(daemon), std::filesystem::file_size(state / "song.db") / 1024);
    std::fflush(stdout);
  }
}

/// The median over fresh daemons, from sending the command to its reply.
double loadMilliseconds(int markers) {
  std::vector<double> times;
  for (int round = 0; round < 7; ++round) {
    const test::Daemon daemon;
    auto client = connectTo(daemon, 0, false);
    pb::Command command = mapOfSize(markers, 100);
    const auto start = std::chrono::steady_clock::now();
    client.ask(std::move(command));
    times.push_back(1000 * toSeconds(std::chrono::steady_clock::now() - start));
  }
  std::sort(times.begin(), times.end());
  return times[times.size() / 2];
}

}  // namespace

int main() try {
  const double small = loadMilliseconds(25'000);
  const double large = loadMilliseconds(250'000);
  std::printf("map set: 25,000 markers %.1f ms, 250,000 markers %.1f ms: %.1f times\n\n", small,
              large, large / small);
  soak();
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
