#include <atomic>
#include <future>
#include <mutex>
#include <thread>

#include <gmock/gmock.h>
#include <tactus/client.hpp>

#include "tests/e2e/sync/truth.hpp"
#include "tests/support/realtime_trap.hpp"

namespace tactus::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

/// What callbacks were told.
template <typename Item>
class Inbox {
 public:
  auto callback() {
    return [this](const Item& item) {
      const std::lock_guard lock(mutex_);
      items_.push_back(item);
    };
  }
  std::vector<Item> items() const {
    const std::lock_guard lock(mutex_);
    return items_;
  }
  std::vector<Item> await(std::size_t count) const {
    EXPECT_TRUE(eventually([&] { return items().size() >= count; }));
    return items();
  }

 private:
  mutable std::mutex mutex_;
  std::vector<Item> items_;
};

class ClientOfADaemon : public testing::Test {
 protected:
  void SetUp() override { client.waitUntilReady(kPatience); }

  Position position(LocalTime time) const { return client.positionAt(time).value_or(Position()); }

  /// Whether it plays, and within its own error bound of the daemon.
  bool inSync() const {
    const Timeline truth = timelineOf(daemon);
    const LocalTime now = Client::now();
    const Position expected = truth.positionAt(ServerTime(now.time_since_epoch()));
    const double error = (position(now).beat - expected.beat).value * 60 / expected.bpm;
    return expected.playing && std::abs(error) <= toSeconds(client.quality().errorBound);
  }

  Daemon daemon;
  Inbox<Client::Cue> cues;
  Inbox<Client::Change> changes;
  Client client{{.server = daemon.address(), .name = "left stage"}};
};

TEST_F(ClientOfADaemon, FollowsTheBeatThroughARamp) {
  client.send({"map", "add", "64", "180", "linear"});
  client.send({"transport", "play", "8"});
  EXPECT_TRUE(eventually([&] { return inSync(); }));
  const LocalTime later = client.timeAt(Beats(60)).value_or(LocalTime());
  EXPECT_NEAR(position(later).beat.value, 60, 1e-3);
  EXPECT_FALSE(client.timeAt(Beats(1)));
  EXPECT_EQ(client.barAt(Beats(9)).bar, 3);
}

TEST_F(ClientOfADaemon, AnswersAnAudioThreadWithNoLockOrAllocationWhileTheSongChanges) {
  client.send({"transport", "play"});
  const auto edits = std::async(std::launch::async, [&] {
    for (int beat = 1; beat <= 100; ++beat)
      client.send({"map", "add", std::to_string(beat), "130"});
  });
  while (edits.wait_for(100us) != std::future_status::ready) {
    const RealtimeTrap trap;
    const Beats beat = position(Client::now()).beat;
    client.timeAt(beat + Beats(1));
    client.barAt(beat);
    client.quality();
    ASSERT_EQ(trap.violations(), 0);
  }
}

TEST_F(ClientOfADaemon, GivesRepliesRefusalsAndTheSongsMaps) {
  client.send({"map", "clear", "60"});
  client.send({"clip", "add", "drums"});
  client.send({"warp", "pin", "drums", "4", "3"});
  EXPECT_THAT(client.send({"map", "seconds", "3"}).rows, ElementsAre(ElementsAre(3.0)));
  EXPECT_THAT(
      [&] {
        client.send({"tempo", "set", "5000"});
      },
      ThrowsMessage<Error>(HasSubstr("999")));
  EXPECT_THROW(client.send({"dance"}), Error);
  EXPECT_DOUBLE_EQ(client.tempoMap().secondsAt(Beats(5)).value, 5);
  EXPECT_DOUBLE_EQ(client.warpMap("drums").secondsAt(Beats(2)).value, 1.5);
  EXPECT_THROW(client.warpMap("bass"), Error);
}

TEST_F(ClientOfADaemon, CallsBackAtABeatWhateverTheTempoDoesMeanwhile) {
  client.send({"tempo", "set", "1"});
  client.at(Beats(8), cues.callback());
  client.send({"transport", "play"});
  client.send({"tempo", "set", "900"});
  const Client::Cue cue = cues.await(1).at(0);
  EXPECT_EQ(cue.beat, Beats(8));
  EXPECT_EQ(cue.bpm, 900);
  EXPECT_LE(cue.time, Client::now());
}

TEST_F(ClientOfADaemon, CallsBackOnEveryBeatOnceAndThroughALoopUntilCancelled) {
  const Client::CallbackId id = client.every(Beats(1), cues.callback(), 20ms);
  client.send({"tempo", "set", "900"});
  client.send({"transport", "loop", "1", "3"});
  client.send({"transport", "play"});
  std::vector<double> beats;
  for (const Client::Cue& cue : cues.await(6)) beats.push_back(cue.beat.value);
  beats.resize(6);
  EXPECT_THAT(beats, ElementsAre(0, 1, 2, 1, 2, 1));
  client.cancel(id);
  const std::size_t count = cues.items().size();
  std::this_thread::sleep_for(200ms);
  EXPECT_EQ(cues.items().size(), count);
}

TEST_F(ClientOfADaemon, RefusesCallbacksThatMakeNoSense) {
  EXPECT_THROW(client.every(Beats(0), cues.callback()), Error);
  EXPECT_THROW(client.at(Beats(std::nan("")), cues.callback()), Error);
  EXPECT_THROW(client.onChange(nullptr), Error);
}

TEST_F(ClientOfADaemon, TellsOfChangesAndLetsAListenerSendCommands) {
  client.onChange([this, note = changes.callback()](const Client::Change& change) {
    if (change.kind == "snapshot") return;
    if (change.kind == "marker") client.send({"clip", "add", "answer"});
    note(change);
  });
  daemon.ask("map add 16 140");
  const std::vector<Client::Change> told = changes.await(2);
  EXPECT_EQ(told.at(0).kind + " " + told.at(0).action, "marker add");
  EXPECT_THAT(told.at(0).values, testing::Contains(140.0));
  EXPECT_EQ(told.at(1).kind, "clip");
  EXPECT_EQ(told.at(1).revision, told.at(0).revision + 1);
}

TEST_F(ClientOfADaemon, PlaysOnWhileTheDaemonIsDeadAndFollowsItsNextRun) {
  client.send({"transport", "play", "100"});
  ASSERT_TRUE(eventually([&] { return inSync(); }));
  daemon.process().stop(SIGKILL);
  ASSERT_TRUE(eventually([&] { return client.quality().state == Client::State::kFreewheeling; }));
  EXPECT_FALSE(client.quality().connected);
  EXPECT_GT(position(Client::now()).beat, Beats(105));
  EXPECT_THAT([&] { client.send({"status"}, 50ms); }, ThrowsMessage<Error>(HasSubstr("not sent")));

  client.every(Beats(1), cues.callback());
  daemon.start();
  client.send({"transport", "play", "7"});
  EXPECT_TRUE(eventually([&] { return inSync(); }));
  EXPECT_TRUE(eventually([&] { return cues.await(1).back().beat < Beats(100); }));
}

TEST_F(ClientOfADaemon, IsListedWithItsQuality) {
  EXPECT_TRUE(
      eventually([&] { return daemon.ask("followers").find(" locked ") != std::string::npos; }));
  EXPECT_THAT(daemon.ask("followers"), HasSubstr("left stage"));
}

TEST(Client, SaysWhyItIsNotReady) {
  const std::string nowhere = "127.0.0.1:" + std::to_string(freePort());
  const Client client({.server = nowhere});
  EXPECT_THAT([&] { client.waitUntilReady(1s); }, ThrowsMessage<Error>(HasSubstr("tactusd")));
  EXPECT_FALSE(client.positionAt(Client::now()));
  EXPECT_THROW(client.tempoMap(), Error);
  EXPECT_THROW(Client({.server = "host:port"}), Error);
}

TEST(Client, NeedsTheTokenWhereTheDaemonAsksForOne) {
  const Daemon daemon({"--follow", "192.0.2.1", "--edit", "192.0.2.1", "--token", "open-sesame"});
  EXPECT_THAT([&] { Client({.server = daemon.address()}).waitUntilReady(kPatience); },
              ThrowsMessage<Error>(HasSubstr("token")));
  EXPECT_NO_THROW(
      Client({.server = daemon.address(), .token = "open-sesame"}).waitUntilReady(kPatience));
}

TEST(ClientExample, PrintsTheBeatsAndStandsInTheManual) {
  const Daemon daemon;
  daemon.ask("tempo set 600");
  const Finished example = run({buildPath("tests/bin/client_example"), daemon.address()});
  EXPECT_EQ(example.status, 0) << example.err;
  EXPECT_THAT(example.out, testing::StartsWith("beat 0 at 600 BPM\nbeat 1 at 600 BPM\n"));
  EXPECT_THAT(readFile(sourcePath("docs/client.md")),
              HasSubstr(readFile(sourcePath("clients/cpp/example.cpp"))));
}

}  // namespace
}  // namespace tactus::test
