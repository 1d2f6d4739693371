#include <list>

#include <sys/resource.h>

#include "proto/replica.hpp"
#include "tests/e2e/daemon/peers.hpp"
#include "tests/support/refusal.hpp"

namespace tactus::test {
namespace {

/// Sanitizers need far more address space than any cap would leave them.
Arguments memoryCap() {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
  return {};
#else
  return {"prlimit", "--data=1000000000"};
#endif
}

std::string helloFrame(bool follow) {
  pb::ClientMessage message;
  message.mutable_hello()->set_follow(follow);
  return proto::frame(message);
}

TEST(Tcp, AFollowerGetsASnapshotAndThenNumberedUpdates) {
  const Daemon daemon;
  daemon.ask("map add 4 100");
  auto follower = connectTo(daemon, true);
  auto replica = proto::Replica::from(follower.receive().snapshot());
  daemon.ask("map add 8 60");
  EXPECT_EQ(replica.apply(follower.receive().update()), proto::Replica::Outcome::kApplied);
  EXPECT_EQ(replica.song.tempo.markers().size(), 2U);
  EXPECT_THAT(daemon.ask("followers"), StartsWith("unnamed 127.0.0.1:"));
}

TEST(Tcp, AnUpdateAlsoComesByUdpToWhereTheProbesComeFrom) {
  const Daemon daemon;
  auto follower = connectTo(daemon, true);
  UdpSocket socket({Address::parse("127.0.0.1").value(), 0});
  pb::Datagram datagram;
  datagram.mutable_probe()->set_session(follower.welcome().session());
  socket.send(proto::datagram(datagram), {socket.local().address, daemon.port()});
  const auto arrives = [&] {
    const auto packet = socket.receive();
    return packet && proto::parseDatagram(packet->bytes, datagram);
  };
  ASSERT_TRUE(eventually(arrives));
  EXPECT_EQ(datagram.echo().clock_id(), follower.welcome().clock_id());

  daemon.ask("tempo set 97");
  ASSERT_TRUE(eventually(arrives));
  EXPECT_EQ(datagram.copies().updates(0).changes(0).transport().bpm(), 97);
}

TEST(Tcp, AFrameOfRubbishIsRefusedAndTheNextStillWorks) {
  const Daemon daemon;
  RawClient client(daemon);
  client.write("\x03\xff\xff\xff" + helloFrame(false));
  EXPECT_EQ(client.read().reply().refusal().code(), "invalid");
  EXPECT_TRUE(client.read().has_welcome());
}

TEST(Tcp, AReaderThatStallsGetsAFreshSnapshotAndDelaysNobody) {
  const Daemon daemon;
  RawClient stalled(daemon);
  stalled.write(helloFrame(true));
  auto editor = connectTo(daemon);
  constexpr int kEdits = 40;
  for (int edit = 0; edit < kEdits; ++edit) editor.ask(mapOfSize(20'000, 100 + edit));

  int updates = 0;
  pb::ServerMessage message = stalled.read();
  for (; message.snapshot().revision() != kEdits; message = stalled.read()) {
    ASSERT_NE(message.kind_case(), pb::ServerMessage::KIND_NOT_SET);
    updates += message.has_update();
  }
  EXPECT_LT(updates, kEdits);
}

TEST(Limits, TooManyMarkersAndTooLongAFrameAreRefusedUnderAMemoryCap) {
  const Daemon daemon({}, memoryCap());
  auto editor = connectTo(daemon);
  editor.ask(mapOfSize(250'000));
  EXPECT_THAT(daemon.tactus("map add 0.5 100").err, testing::ContainsRegex("250,?000"));
  EXPECT_THAT(outcomeOf([&] { editor.ask(mapOfSize(250'001)); }), StartsWith("range"));

  RawClient client(daemon);
  client.write("\xff\xff\xff\xff\x7f");
  EXPECT_THAT(client.read().reply().refusal().text(), HasSubstr("32 MiB"));
  EXPECT_EQ(client.read().kind_case(), pb::ServerMessage::KIND_NOT_SET);
}

TEST(Limits, IdleAndHalfSentConnectionsFillOnlyTheirOwnPlaces) {
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  files.rlim_cur = files.rlim_max;
  if (files.rlim_max < 5000 || setrlimit(RLIMIT_NOFILE, &files) != 0)
    GTEST_SKIP() << "too few files";
  const Daemon daemon({}, memoryCap());
  std::list<RawClient> idle;
  // Each promises 30 MB, and sends one byte of it.
  while (idle.size() < 4096) idle.emplace_back(daemon).write("\x80\x87\xa7\x0e.");

  EXPECT_THAT(RawClient(daemon).read().reply().refusal().text(), HasSubstr("4096 connections"));
  OscClient client(daemon.port());
  client.ask("subscribe");
  client.ask("transport/play");
  EXPECT_EQ(client.hear("/tactus/beat").number(0), 0);
  idle.clear();
  EXPECT_TRUE(eventually([&] { return daemon.tactus("status").status == 0; }));
}

TEST(Limits, ThereAre4096Subscriptions) {
  const Daemon daemon({}, memoryCap());
  const std::uint16_t port = freePort();
  // One socket hears for every loopback address.
  OscClient listener(daemon.port(), "0.0.0.0", port);
  for (int host = 0; host <= 4096; ++host) {
    const std::string from =
        "127.1." + std::to_string(host / 200) + "." + std::to_string(1 + host % 200);
    OscClient sender(daemon.port(), from.c_str());
    sender.send("subscribe", {1.0 * port, "none"});
    if (host < 4096) {
      ASSERT_EQ(listener.answer().address, "/tactus/reply");
    } else {
      EXPECT_THAT(sender.answer().text(2), HasSubstr("4096 subscriptions"));
    }
  }
}

TEST(Strangers, GetAShortRationedRefusalUntilTheyGiveTheToken) {
  Daemon daemon(
      {"--follow", "none", "--edit", "none", "--token", "open-sesame", "--log-level", "debug"});
  OscClient client(daemon.port());
  const auto start = std::chrono::steady_clock::now();
  for (int packet = 0; packet < 50; ++packet) client.send(packet % 2 == 0 ? "subscribe" : "ping");
  client.send("login", {"open-sesame"});
  int refusals = 0;
  for (Heard heard = client.hear("/"); heard.address != "/tactus/reply"; heard = client.hear("/")) {
    EXPECT_THAT(heard.line(), HasSubstr("denied see access.follow"));
    EXPECT_LE(heard.bytes.size(), 100U);
    ++refusals;
  }
  EXPECT_GE(refusals, 1);
  EXPECT_LE(refusals, 1 + (std::chrono::steady_clock::now() - start) / 1s);
  EXPECT_EQ(client.ask("tempo/set", {90.0}).address, "/tactus/reply");

  EXPECT_THAT(daemon.tactus("status").err, HasSubstr("access.follow"));
  EXPECT_THAT(daemon.tactus("--token open-sesamE status").err, HasSubstr("token is wrong"));
  EXPECT_EQ(daemon.tactus("--token open-sesame map clear").status, 0);
  daemon.process().stop();
  EXPECT_THAT(daemon.process().err(), Not(HasSubstr("sesam")));
}

TEST(Strangers, OnAnAttachedSubnetMayFollowButNotEdit) {
  Daemon daemon({"--listen", "all"},
                {"unshare", "-rn", "sh", "-c",
                 "ip link set lo up && ip addr add 198.51.100.1/24 dev lo && exec \"$@\"", "sh"});
  const auto from = [&](const std::string& host, const std::string& group,
                        const std::string& word) {
    return run({"nsenter", "-U", "-n", "--preserve-credentials", "-t",
                std::to_string(daemon.process().pid()), buildPath("bin/tactus"), "--server",
                host + ":" + std::to_string(daemon.port()), group, word});
  };
  EXPECT_EQ(from("198.51.100.1", "map", "list").status, 0);
  EXPECT_THAT(from("198.51.100.1", "map", "clear").err, HasSubstr("add it to access.edit"));
  EXPECT_EQ(from("127.0.0.1", "map", "clear").status, 0);
}

}  // namespace
}  // namespace tactus::test
