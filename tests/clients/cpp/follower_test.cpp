#include <gmock/gmock.h>

#include "tests/clients/cpp/scripted_daemon.hpp"

namespace tactus::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Following : public testing::Test, protected ScriptedDaemon {
 protected:
  Following() { playFrom(0); }

  SessionView view() const { return *follower.view().read(); }

  double beat() const {
    const SessionView seen = view();
    return seen.state ? seen.state->timeline.beatAt(seen.mapping.toServer(now())).value : -1;
  }

  /// The follower's timeline less the daemon's, in seconds at 120 BPM.
  double error() const { return (beat() - state.timeline.beatAt(serverNow()).value) / 2; }

  std::future<pb::Reply> ask(Nanoseconds timeout = 30s) {
    std::promise<pb::Reply> promise;
    std::future<pb::Reply> reply = promise.get_future();
    follower.request({}, now() + timeout, std::move(promise));
    return reply;
  }

  static std::string refusalOf(std::future<pb::Reply>& reply) {
    return reply.wait_for(0s) == std::future_status::ready ? reply.get().refusal().text()
                                                           : "still waiting";
  }
};

TEST_F(Following, GivesNoStateUntilTheClockIsLocked) {
  pass(10ms);
  EXPECT_TRUE(view().connected);
  EXPECT_FALSE(view().state);
  pass(1s);
  EXPECT_EQ(view().quality.state, LockState::kLocked);
  EXPECT_NEAR(error(), 0, 1e-6);
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Following, DoesNotStartFromASnapshotThatItKnowsToBeOld) {
  pass(10ms);
  const pb::Update delayed = playFrom(100);
  pass(1s);
  EXPECT_FALSE(view().state);
  sendByTcp(delayed);
  pass(2ms);
  EXPECT_THAT(revisions, ElementsAre(2));
}

TEST_F(Following, TakesEachUpdateOnceByWhicheverWayComesFirst) {
  pass(1s);
  const pb::Update update = playFrom(100);
  sendByUdp(update, run);
  pass(2ms);
  EXPECT_NEAR(error(), 0, 1e-6);
  sendByTcp(update);
  sendByUdp(update, run);
  pass(10s);
  EXPECT_THAT(revisions, ElementsAre(1, 2));
  EXPECT_EQ(hellos.size(), 1U);
}

TEST_F(Following, IgnoresCopiesFromAnotherRunAndPacketsOfNonsense) {
  pass(1s);
  sendByUdp(playFrom(100), run + 1);
  follower.onPacket("TCTS\xff\xff", now());
  follower.onPacket("", now());
  pass(10ms);
  EXPECT_THAT(revisions, ElementsAre(1));
}

TEST_F(Following, AsksForASnapshotAfterAGap) {
  pass(1s);
  playFrom(100);
  pass(1ms);
  sendByTcp(playFrom(200));
  pass(10ms);
  EXPECT_THAT(revisions, ElementsAre(1, 3));
  EXPECT_EQ(connections, 1);
}

TEST_F(Following, AsksForASnapshotAfterAnUpdateThatDoesNotFit) {
  pass(1s);
  pb::Update update = playFrom(100);
  update.mutable_spans(0)->set_rate(-1);
  sendByTcp(update);
  pass(10ms);
  EXPECT_NEAR(error(), 0, 1e-6);
}

TEST_F(Following, NoticesFromEchoesThatTheLastUpdateWasLost) {
  pass(20s);
  playFrom(100);
  pass(4s);
  EXPECT_NEAR(error(), 0, 1e-6);
}

TEST_F(Following, ReconnectsWhenTheStreamIsNonsense) {
  pass(1s);
  follower.onBytes("\x03\xff\xff\xff");
  pass(10ms);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("cannot understand")));
  EXPECT_TRUE(view().connected);
}

TEST_F(Following, PlaysOnThroughAnOutageAndThenCatchesUp) {
  pass(60s);
  udpWorks = tcpWorks = false;
  pass(60s);
  EXPECT_EQ(view().quality.state, LockState::kFreewheeling);
  EXPECT_FALSE(view().connected);
  EXPECT_NEAR(error(), 0, 1e-6);
  playFrom(1000);
  udpWorks = tcpWorks = true;
  pass(6s);
  EXPECT_EQ(view().quality.state, LockState::kLocked);
  EXPECT_NEAR(error(), 0, 1e-6);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("does not answer")));
}

TEST_F(Following, LocksThroughTcpWhereUdpIsBlocked) {
  udpWorks = false;
  pass(3s);
  EXPECT_NEAR(error(), 0, 1e-6);
  pass(60s);
  EXPECT_EQ(view().quality.state, LockState::kLocked);
  EXPECT_EQ(connections, 1);
}

TEST_F(Following, KeepsItsLockWhenTheDaemonRestartsOnTheSameClock) {
  pass(20s);
  ++run;
  for (int step = 0; step < 200; ++step) {
    pass(10ms);
    ASSERT_EQ(view().quality.state, LockState::kLocked);
    ASSERT_NEAR(error(), 0, 1e-6);
  }
  EXPECT_EQ(connections, 2);
}

TEST_F(Following, NeverJumpsWhenTheDaemonComesBackOnAnotherClock) {
  pass(20s);
  const ServerTime before = view().mapping.toServer(now());
  ++run;
  ++clockId;
  serverAhead -= 99h;
  state.timeline = state.timeline.shifted(-99h);
  for (int step = 0; step < 300; ++step) {
    pass(10ms);
    ASSERT_NEAR(error(), 0, 1e-6);
  }
  EXPECT_NEAR(toSeconds(view().mapping.toServer(now()) - before), 3, 1e-6);
  sendByTcp(playFrom(500));
  pass(10ms);
  EXPECT_NEAR(error(), 0, 1e-6);
}

TEST_F(Following, FindsTheBeatAgainAfterASuspend) {
  pass(20s);
  serverAhead += 10min;
  pass(2s);
  EXPECT_NEAR(error(), 0, 1e-6);
}

TEST_F(Following, RetriesARequestUnderTheSameIds) {
  pass(1s);
  answersRequests = false;
  std::future<pb::Reply> reply = ask();
  pass(10ms);
  answersRequests = true;
  dropConnection();
  pass(10ms);
  EXPECT_EQ(refusalOf(reply), "");
  EXPECT_THAT(requestIds, ElementsAre(1, 1));
  EXPECT_EQ(hellos.at(0).client_id(), hellos.at(1).client_id());
}

TEST_F(Following, DoesNotRetryARequestOnADaemonThatHasRestarted) {
  pass(1s);
  answersRequests = false;
  std::future<pb::Reply> reply = ask();
  pass(10ms);
  ++run;
  dropConnection();
  pass(10ms);
  EXPECT_THAT(refusalOf(reply), HasSubstr("restarted"));
  EXPECT_THAT(requestIds, ElementsAre(1));
}

TEST_F(Following, NeverSendsARequestThatHasTimedOut) {
  tcpWorks = false;
  std::future<pb::Reply> reply = ask(1s);
  pass(1001ms);
  EXPECT_THAT(refusalOf(reply), HasSubstr("not sent"));
  tcpWorks = true;
  pass(10s);
  EXPECT_TRUE(view().connected);
  EXPECT_THAT(requestIds, IsEmpty());
}

TEST_F(Following, PassesOnARefusalOfItsHelloOnce) {
  refusesHellos = true;
  std::future<pb::Reply> reply = ask();
  pass(100ms);
  EXPECT_EQ(refusalOf(reply), "wrong token");
  EXPECT_THAT(warnings, ElementsAre("wrong token"));
}

TEST_F(Following, TrustsTaiWithinWhatProbesCanProveAndProbesSeldom) {
  taiError = 400us;
  pass(10s);
  const int before = probes;
  pass(100s);
  EXPECT_NEAR(error(), 400e-6, 1e-6);
  EXPECT_LE(probes - before, 101);
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(Following, WarnsAndFollowsByProbesWhileTaiDisagrees) {
  taiError = 0s;
  pass(10s);
  taiError = 37s;
  pass(10s);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("disagree by 37000000 us")));
  EXPECT_NEAR(error(), 0, 1e-6);
  taiError = 300us;
  pass(30s);
  EXPECT_NEAR(error(), 300e-6, 1e-6);
}

}  // namespace
}  // namespace tactus::test
