// What may go wrong with the daemon's host in the middle of a show.

#include <random>
#include <set>

#include "proto/replica.hpp"
#include "tests/e2e/daemon/peers.hpp"
#include "tests/support/refusal.hpp"

namespace tactus::test {
namespace {

Timeline timelineOf(const Daemon& daemon) {
  return proto::Replica::from(connectTo(daemon, true).receive().snapshot()).timeline;
}

/// Adds markers, several at a time, until the daemon dies. Notes those that it acknowledged.
void editUntilKilled(proto::Connection& connection, int& lastBeat, std::set<double>& acknowledged) {
  constexpr int kInFlight = 3;
  try {
    for (int sent = 1;; ++sent) {
      pb::ClientMessage message;
      message.mutable_request()->set_id(++lastBeat);
      *message.mutable_request()->add_commands() =
          commandOf({"map", "add", std::to_string(lastBeat), "100"});
      connection.send(message);
      if (sent < kInFlight) continue;
      const pb::Reply reply = connection.receive().reply();
      EXPECT_FALSE(reply.has_refusal()) << reply.refusal().text();
      acknowledged.insert(static_cast<double>(reply.id()));
    }
  } catch (const Error& error) {
    EXPECT_EQ(error.code(), ErrorCode::kUnavailable);
  }
}

TEST(Stage, NoAcknowledgedEditIsLostInTwoHundredKills) {
  const TempDir state;
  Daemon daemon({"--state", state.path()});
  std::mt19937 random(11);
  std::set<double> acknowledged;
  int lastBeat = 0;
  for (int kill = 0; kill < 200; ++kill) {
    auto connection = connectTo(daemon);
    connection.ask(commandOf({"map", "add", std::to_string(++lastBeat), "100"}));
    acknowledged.insert(lastBeat);
    std::thread killer([&, delay = 1us * (random() % 40'000)] {
      std::this_thread::sleep_for(delay);
      daemon.process().stop(SIGKILL);
    });
    editUntilKilled(connection, lastBeat, acknowledged);
    killer.join();
    daemon.start();

    const pb::Result list = connectTo(daemon).ask(commandOf({"map", "list"}));
    std::set<double> kept;
    for (const pb::Marker& marker : list.markers().markers()) kept.insert(marker.beat());
    ASSERT_TRUE(std::ranges::includes(kept, acknowledged)) << "kill " << kill;
  }
  std::cout << acknowledged.size() << " of " << lastBeat << " edits were acknowledged\n";
}

TEST(Stage, AfterAKillTheBeatIsWhereItWouldHaveBeen) {
  const TempDir state;
  Daemon daemon({"--state", state.path()});
  daemon.ask("transport play");
  daemon.ask("map add 64 160 linear");
  const Timeline before = timelineOf(daemon);

  daemon.process().stop(SIGKILL);
  daemon.start();

  const ServerTime later = ServerTime(HostClock().now()) + 10s;
  EXPECT_GT(before.beatAt(later).value, 19);
  EXPECT_NEAR(timelineOf(daemon).beatAt(later).value, before.beatAt(later).value, 1e-9);
}

TEST(Stage, AStalledDiskHoldsUpOnlyTheReplyToAnEdit) {
  const TempDir folder;
  const Daemon daemon(
      {"--state", folder / "state"},
      {"env", "LD_PRELOAD=" + buildPath("tests/e2e/daemon/libstalling_disk.so").string(),
       "STALL_WHILE=" + (folder / "stall").string(), "ASAN_OPTIONS=verify_asan_link_order=0"});
  OscClient editor(daemon.port());
  OscClient player(daemon.port());
  player.ask("subscribe", {0.0, "beat"});
  writeFile(folder / "stall", "");

  editor.send("map/add", {100.0, 90.0});
  EXPECT_EQ(player.ask("tempo/set", {240.0}).address, "/tactus/reply");
  EXPECT_EQ(player.ask("transport/play").address, "/tactus/reply");
  for (int beat = 0; beat <= 8; ++beat) EXPECT_EQ(player.hear("/tactus/beat").number(3), 240);
  player.send("ping", {5.0});
  EXPECT_EQ(player.hear("/tactus/pong").number(0), 5);
  EXPECT_FALSE(editor.tryHear({"/"}, 0ms));

  std::filesystem::remove(folder / "stall");
  EXPECT_EQ(editor.answer().line(), "/tactus/reply /tactus/map/add");
}

TEST(Stage, AFullDiskRefusesEditsAndPlaysOnUntilThereIsRoom) {
  const TempDir state;
  Daemon daemon({"--state", state.path()},
                {"unshare", "-rm", "sh", "-c",
                 "mount -t tmpfs -o size=256k small \"$0\" && exec \"$@\"", state.path()});
  const std::string filler =
      "/proc/" + std::to_string(daemon.process().pid()) + "/root" + (state / "filler").string();
  daemon.ask("transport play");
  daemon.ask("map add 4 100");
  EXPECT_ANY_THROW(writeFile(filler, std::string(300'000, 'x')));

  // Small edits may still fit in the pages that the file already has.
  EXPECT_THAT(outcomeOf([&] { connectTo(daemon).ask(mapOfSize(2000)); }),
              HasSubstr("disk is full"));
  EXPECT_EQ(daemon.ask("map list"), "4 100 step 0 0\n");
  daemon.ask("tempo set 133");
  EXPECT_TRUE(eventually([&] { return daemon.numbers("status").at(2) == 133; }));
  EXPECT_EQ(daemon.numbers("status").at(0), 1);

  std::filesystem::remove(filler);
  EXPECT_TRUE(eventually(
      [&] { return outcomeOf([&] { connectTo(daemon).ask(mapOfSize(2000)); }) == "accepted"; }));
}

}  // namespace
}  // namespace tactus::test
