#include "tests/server/rig.hpp"

namespace tactus::server {
namespace {

/// A disk that answers only when told to.
struct SlowJournal final : Journal {
  void record(Published, Done done) override { waiting.push_back(std::move(done)); }
  std::optional<Error> fault() const override { return failure; }
  void finish() {
    for (const Done& done : std::exchange(waiting, {})) done(failure);
  }

  std::vector<Done> waiting;
  std::optional<Error> failure;
};

TEST(Dispatcher, SlowWorkHoldsUpOnlyItsSendersLaterEdits) {
  FakeScheduler time;
  Rig rig(time);
  const auto& load = rig.submit(requestOf("clip load c loop_amen.flac 4"));
  const auto& play = rig.submit(requestOf("deck play a c"));
  EXPECT_EQ(rig.submit(requestOf("tempo set 90")), "");
  EXPECT_EQ(rig.submit(requestOf("map add 4 100"), senderAt(2)), "");
  EXPECT_EQ(load, "waiting");
  EXPECT_EQ(play, "waiting");

  time.work();

  EXPECT_EQ(load, "");
  EXPECT_EQ(play, "");
  EXPECT_EQ(rig.song().tempo.markers().size(), 1U);
}

TEST(Dispatcher, ARetryOnANewConnectionIsAnsweredButNotAppliedAgain) {
  FakeScheduler time;
  Rig rig(time);
  const pb::Request request = requestOf("clip load c loop_amen.flac; warp pin c 4 1", 5);
  rig.submit(request, senderAt(1, 77));
  const auto& whileLoading = rig.submit(request, senderAt(2, 77));
  time.work();
  rig.ask("warp pin c 4 2");

  EXPECT_EQ(whileLoading, "240 240");
  EXPECT_EQ(rig.submit(request, senderAt(3, 77)), "240 240");
  EXPECT_EQ(rig.ask("warp list c"), "4 2");
}

TEST(Dispatcher, OnlyRecentClientsRepliesAreKeptButNoRetryIsAppliedAgain) {
  FakeScheduler time;
  Rig rig(time);
  rig.ask("clip add c");
  const pb::Request request = requestOf("warp pin c 4 1", 5);
  for (std::size_t client = 1; client <= Receipts::kClientsWithReplies + 1; ++client) {
    rig.submit(request, senderAt(1, client));
  }
  rig.ask("warp pin c 4 2");

  EXPECT_THAT(rig.submit(request, senderAt(1, 1)), testing::Not(HasSubstr("240")));
  EXPECT_EQ(rig.submit(request, senderAt(1, 2)), "240 240");
  EXPECT_EQ(rig.ask("warp list c"), "4 2");
}

TEST(Dispatcher, AFollowerMayAskButNotEdit) {
  FakeScheduler time;
  Rig rig(time);
  Sender follower = senderAt(1);
  follower.right = Right::kFollow;
  EXPECT_EQ(rig.ask("map seconds 4", follower), "2");
  for (const char* line : {"map clear", "transport play", "undo"}) {
    EXPECT_THAT(rig.ask(line, follower), HasSubstr("access.edit"));
  }
}

TEST(Dispatcher, ANanThatCameAsProtobufIsRefused) {
  FakeScheduler time;
  Rig rig(time);
  pb::Request request;
  request.add_commands()->mutable_map_seconds()->set_beat(NAN);
  EXPECT_THAT(rig.submit(request), HasSubstr("BEAT"));
  request.mutable_commands(0)->Clear();
  EXPECT_THAT(rig.submit(request), StartsWith("unknown"));
}

TEST(Conductor, AStalledDiskHoldsBackAnEditsReplyButNoChange) {
  FakeScheduler time;
  SlowJournal disk;
  Rig rig(time, &disk);
  const auto& edit = rig.submit(requestOf("map add 4 100"));
  const auto& live = rig.submit(requestOf("tempo set 90"));

  time.advance(100ms);
  EXPECT_EQ(live, "");
  EXPECT_EQ(rig.replica.timeline.positionAt(time.now() + 1us).bpm, 90);
  time.advance(2s);
  EXPECT_EQ(edit, "waiting");
  disk.finish();
  EXPECT_EQ(edit, "");
}

TEST(Conductor, EditsThatCannotBeSavedAreTakenBackWhileThePerformanceGoesOn) {
  FakeScheduler time;
  SlowJournal disk;
  Rig rig(time, &disk);
  rig.ask("clip add c; map add 2 80");
  disk.finish();
  const auto& first = rig.submit(requestOf("map add 4 100"));
  const auto& live = rig.submit(requestOf("deck play a c; transport play"));
  const auto& second = rig.submit(requestOf("map change 4 6 110"));

  disk.failure = Error(ErrorCode::kUnavailable, "full");
  disk.finish();
  time.advance(1s);

  EXPECT_EQ(first, "unavailable: full");
  EXPECT_EQ(second, "unavailable: full");
  EXPECT_EQ(live, "");
  EXPECT_EQ(rig.ask("map list"), "2 80 step 0 0");
  EXPECT_TRUE(rig.position().playing && rig.song().deck("a").playing());
  EXPECT_EQ(rig.ask("map add 9 90"), "unavailable: full");

  disk.failure.reset();
  EXPECT_EQ(rig.ask("undo"), "waiting");
  EXPECT_TRUE(rig.song().tempo.markers().empty());
}

}  // namespace
}  // namespace tactus::server
