// Runs on the daemon's host, and so can read the daemon's timeline by the daemon's own clock.
// Starts the transport, prints `0 0`, and then turns each `unix_ns beat bpm` on its input into
// `unix_ns error_in_seconds`. With the argument "changing" it keeps changing the tempo.

#include <iostream>
#include <random>
#include <thread>

#include "clients/cpp/session.hpp"
#include "proto/command_table.hpp"
#include "proto/connection.hpp"
#include "proto/net/host_clock.hpp"

namespace tactus {
namespace {

using namespace std::chrono_literals;

constexpr Nanoseconds kChangeInterval = 50ms;

void command(Session& session, const std::vector<std::string>& words) {
  pb::Request request;
  *request.add_commands() = proto::parseWords(words);
  proto::throwIfRefused(session.request(std::move(request)).get());
}

/// By turns, a jump and the start of a steep ramp, to anywhere from 90 to 160 BPM.
void keepChanging(const std::stop_token& stop, Session& session) {
  std::mt19937 random(1);
  auto due = std::chrono::steady_clock::now();
  for (bool ramp = false; !stop.stop_requested(); ramp = !ramp) {
    const std::string bpm = std::to_string(std::uniform_int_distribution(90, 160)(random));
    command(session, ramp ? std::vector<std::string>{"tempo", "ramp", bpm, "1"}
                          : std::vector<std::string>{"tempo", "set", bpm});
    std::this_thread::sleep_until(due += kChangeInterval);
  }
}

void judge(bool changing) {
  Session session({.token = "bench", .name = "judge"}, {});
  command(session, {"transport", "play"});
  std::jthread conductor;
  if (changing) conductor = std::jthread(keepChanging, std::ref(session));
  while (!session.view()->state) std::this_thread::sleep_for(10ms);
  std::cout << "0 0" << std::endl;

  const HostClock clock;
  std::int64_t unixTime = 0;
  for (double beat = 0, bpm = 0; std::cin >> unixTime >> beat >> bpm;) {
    const ServerTime time(Nanoseconds(unixTime) + clock.aheadOfWallClock());
    const Position truth = session.view()->state->timeline.positionAt(time);
    std::cout << unixTime << ' ' << (beat - truth.beat.value) * 60 / truth.bpm << std::endl;
  }
}

}  // namespace
}  // namespace tactus

int main(int argc, char** argv) try {
  tactus::judge(argc > 1 && std::string_view(argv[1]) == "changing");
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
