#include "tests/e2e/daemon/peers.hpp"

namespace tactus::test {
namespace {

struct Osc : testing::Test {
  /// The beats of the next `count` ticks.
  std::vector<double> ticks(std::size_t count) {
    std::vector<double> beats(count);
    for (double& beat : beats) beat = client.hear("/tactus/beat").number(0);
    return beats;
  }

  Daemon daemon;
  OscClient client{daemon.port()};
};

TEST_F(Osc, OscsendEditsAndAnotherClientHearsTheMarkerBeforeAndAfter) {
  client.ask("map/add", {16.0, 140.0});
  client.ask("subscribe");
  run({"oscsend", "127.0.0.1", std::to_string(daemon.port()), "/tactus/map/change", "ifs", "16",
       "8", "120.1"});
  EXPECT_EQ(client.hear("/tactus/event").line(),
            "/tactus/event/marker 2 change 16 140 step 0 0 0 0 120 8 8 120.1 step 0 0 0 0 120 4");
}

TEST_F(Osc, RepliesAndRefusalsComeToTheSenderOverIpv4AndIpv6) {
  EXPECT_EQ(client.ask("status").line(), "/tactus/reply /tactus/status 0 0 120 0");
  EXPECT_THAT(client.ask("tempo/set", {NAN}).line(),
              StartsWith("/tactus/error /tactus/tempo/set invalid BPM must be"));
  client.sendBytes("/tactus/status\1\2\3");
  EXPECT_EQ(client.answer().text(1), "invalid");
  if (daemon.process().err().find("[::1]") == std::string::npos) GTEST_SKIP() << "no IPv6 here";
  EXPECT_EQ(OscClient(daemon.port(), "::1").ask("map/seconds", {4.0}).number(1), 2);
}

TEST_F(Osc, AfterSubscribingWithAPortRepliesGoThere) {
  const OscClient deaf(daemon.port());
  deaf.send("subscribe", {client.port(), "none"});
  EXPECT_EQ(client.answer().line(), "/tactus/reply /tactus/subscribe");
  deaf.send("map/remove", {1.0});
  EXPECT_EQ(client.answer().text(1), "not-found");
  deaf.send("unsubscribe");
  EXPECT_EQ(client.answer().line(), "/tactus/reply /tactus/unsubscribe");
}

TEST_F(Osc, DoublesComeOnlyOnRequest) {
  EXPECT_TRUE(std::holds_alternative<float>(client.ask("map/seconds", {0.1}).arguments.at(1)));
  client.ask("subscribe", {0.0, "none", 1.0, 0.0, "double"});
  EXPECT_EQ(client.ask("map/seconds", {0.1}).arguments.at(1), proto::Atom(0.05));
}

TEST_F(Osc, ABundleIsAppliedWholeOrNotAtAll) {
  const std::string add = OscClient::packet("map/add", {4.0, 100.0});
  client.sendBytes(bundleOf({add, OscClient::packet("map/add", {8.0, 5000.0})}));
  EXPECT_EQ(client.answer().text(1), "range");
  EXPECT_EQ(daemon.ask("map list"), "");
  client.sendBytes(bundleOf({add, bundleOf({OscClient::packet("map/tempo", {4.0})})}));
  EXPECT_EQ(client.answer().line(), "/tactus/reply /tactus/map/add");
  EXPECT_EQ(client.answer().line(), "/tactus/reply /tactus/map/tempo 100");
}

TEST_F(Osc, ABundleWaitsForItsTimetag) {
  const auto due = std::chrono::system_clock::now() + 400ms;
  client.sendBytes(osc::encode({"/tactus/map/clear", {90.0}}, osc::Precision::kFloat, due));
  EXPECT_EQ(client.answer().line(), "/tactus/reply /tactus/map/clear");
  EXPECT_GE(std::chrono::system_clock::now(), due - 1ms);
}

TEST_F(Osc, ALongListComesInNumberedPages) {
  connectTo(daemon).ask(mapOfSize(1000));
  client.send("map/list");
  std::vector<double> beats;
  for (double page = 1, pages = 1; page <= pages; ++page) {
    const Heard heard = client.answer();
    ASSERT_EQ(heard.number(1), page);
    ASSERT_LE(heard.bytes.size(), 1200U);
    pages = heard.number(2);
    for (std::size_t at = 3; at < heard.arguments.size(); at += 5)
      beats.push_back(heard.number(at));
  }
  ASSERT_EQ(beats.size(), 1000U);
  EXPECT_EQ(beats.back(), 1000);
}

TEST_F(Osc, ALoopTicksItsStartOnEveryPassAndNeverItsEnd) {
  client.ask("subscribe", {0.0, "beat"});
  for (const char* words :
       {"tempo set 900", "transport loop 40 44", "transport locate 40", "transport play"}) {
    daemon.ask(words);
  }
  EXPECT_EQ(client.hear("/tactus/beat").line(), "/tactus/beat 40 11 1 900");
  EXPECT_THAT(ticks(8), testing::ElementsAre(41, 42, 43, 40, 41, 42, 43, 40));
}

TEST_F(Osc, NoTickIsLostDoubledOrOutOfOrderUnderFastChangesAndResubscribing) {
  client.ask("subscribe", {0.0, "beat", 4.0, 20.0});
  OscClient fader(daemon.port());
  fader.ask("transport/play");
  for (int change = 0; change < 200; ++change) {
    fader.ask("tempo/set", {200.0 + change % 7 * 40});
    if (change % 20 == 0) client.send("subscribe", {0.0, "beat", 4.0, 20.0});
    std::this_thread::sleep_for(5ms);
  }
  for (double expected = 0; const double beat : ticks(24))
    EXPECT_EQ(beat, std::exchange(expected, expected + 0.25));
}

TEST_F(Osc, BundledTicksAreTaggedWithTheirBeatsTime) {
  client.ask("subscribe", {0.0, "beat", 1.0, 50.0, "bundle"});
  daemon.ask("tempo set 600");
  daemon.ask("transport play");
  const auto first = client.hear("/tactus/beat").timetag.value_or(osc::WallTime());
  const auto second = client.hear("/tactus/beat").timetag.value_or(osc::WallTime());
  EXPECT_NEAR(toSeconds(second - first), 0.1, 1e-4);
}

TEST_F(Osc, ACueFollowsALaterTempoEdit) {
  client.ask("subscribe", {0.0, "beat", 1.0, 0.0, "bundle"});
  client.ask("map/clear", {1.0});
  client.ask("cue/add", {3.0, "/lights", std::int64_t{7}, 0.5F, "red"});
  client.ask("transport/play");
  client.ask("map/clear", {600.0});

  const Heard cue = client.hear("/lights");
  EXPECT_EQ(cue.arguments, (proto::Atoms{std::int64_t{7}, 0.5F, "red"}));
  ticks(3);
  const auto beatThree = client.hear("/tactus/beat").timetag.value_or(osc::WallTime());
  EXPECT_NEAR(toSeconds(cue.timetag.value_or(osc::WallTime()) - beatThree), 0, 1e-4);
}

TEST_F(Osc, ASubscriptionEndsWhenItsPortIsFoundClosed) {
  const double port = freePort();
  client.send("subscribe", {port});
  // The first messages bounce, and then replies come back to us.
  EXPECT_TRUE(eventually([&] {
    client.send("status");
    return client.tryHear({"/tactus/reply"}, 50ms).has_value();
  }));
  OscClient reopened(daemon.port(), "127.0.0.1", static_cast<std::uint16_t>(port));
  reopened.send("ping", {1.0});
  EXPECT_EQ(reopened.hear("/tactus/pong").number(5), 0);
}

TEST_F(Osc, TheFullestHorizonFitsOnePacket) {
  connectTo(daemon).ask(mapOfSize(500, 900));
  for (int bar = 1; bar < 12; ++bar) client.ask("map/meter", {1.0 * bar, 1.0 + bar % 2, 4.0});
  client.ask("subscribe", {0.0, "horizon"});
  client.ask("transport/play");
  Heard horizon = client.hear("/tactus/horizon");
  while (horizon.number(10) < 20) horizon = client.hear("/tactus/horizon");
  EXPECT_EQ(horizon.number(11), 6);
  EXPECT_EQ(horizon.arguments.size(), 12U + 20 * 9 + 6 * 5);
  EXPECT_LE(horizon.bytes.size(), 1200U);
}

TEST(OscTargets, BehindAProxyAnEditorsNamedPortIsOnTheReplyHost) {
  Daemon daemon({"--listen", "all", "--edit", "subnets", "--reply-host", "198.51.100.2"},
                {"unshare", "-rn", "sh", "-c",
                 "ip link set lo up && ip addr add 198.51.100.1/24 dev lo && exec \"$@\"", "sh"});
  const auto inside = [&](const std::string& line) {
    return Arguments{"nsenter", "-U",
                     "-n",      "--preserve-credentials",
                     "-t",      std::to_string(daemon.process().pid()),
                     "bash",    "-c",
                     line};
  };
  const Process listener(inside("exec socat -u UDP4-RECV:9742,bind=198.51.100.2 -"));
  EXPECT_TRUE(eventually([&] {
    run(inside("oscsend 198.51.100.1 " + std::to_string(daemon.port()) +
               " /tactus/subscribe i 9742"));
    return listener.out().find("/tactus/reply") != std::string::npos;
  })) << listener.err();
}

TEST(OscTargets, AFixedTargetNeedsNoSubscription) {
  OscClient listener(0);
  const TempDir folder;
  writeFile(folder / "t.toml",
            "startup = ['transport play 4']\n[[target]]\ntopics = ['beat']\n"
            "address = 'localhost:" +
                std::to_string(listener.port()) + "'");
  const Daemon daemon({"--config", folder / "t.toml"});
  EXPECT_EQ(listener.hear("/").line(), "/tactus/beat 4 2 1 120");
}

TEST(OscTargets, AMulticastGroupHearsTicks) {
  const TempDir folder;
  writeFile(folder / "t.toml",
            "startup = ['transport play']\n[[target]]\ninterface = 'lo'\n"
            "address = '239.255.97.40:9742'");
  Daemon daemon(
      {"--config", folder / "t.toml"},
      {"unshare", "-rn", "sh", "-c",
       "ip link set lo up multicast on && ip route add 239.0.0.0/8 dev lo && exec \"$@\"", "sh"});
  const Process listener({"nsenter", "-U", "-n", "--preserve-credentials", "-t",
                          std::to_string(daemon.process().pid()), "oscdump", "-L",
                          "osc.udp://239.255.97.40:9742"});
  EXPECT_TRUE(eventually([&] { return listener.out().find("/tactus/beat") != std::string::npos; }))
      << listener.err();
}

}  // namespace
}  // namespace tactus::test
