#include "tests/e2e/bridges/link_rig.hpp"

namespace tactus::test {
namespace {

struct Link : testing::Test {
  void SetUp() override {
    SKIP_UNLESS_ROOT();
    rig.emplace();
  }

  /// The older of two Link sessions wins, so the one that leads starts first.
  void lead(const std::string& answer) {
    rig->ask("link lead " + answer);
    std::this_thread::sleep_for(1s);
    rig->startPeer();
    ASSERT_TRUE(rig->joined());
  }

  bool inPhase() {
    return eventually([&] { return std::abs(errorMs(rig->peer(), rig->timeline())) < 0.5; });
  }

  std::optional<LinkRig> rig;
};

TEST_F(Link, APeerFollowsOurRampOurBarAndOurStartAndStop) {
  EXPECT_EQ(rig->ask("link status"), "off 0 0\n");
  rig->ask("map clear 90");
  rig->ask("map add 16 160 linear");
  lead("overrule");
  rig->ask("transport play");
  const Timeline timeline = rig->timeline();
  ASSERT_TRUE(eventually([&] { return timeline.beatAt(rig->peer().time) > Beats(17); }));
  EXPECT_TRUE(rig->peer().playing);

  std::vector<double> errors;
  for (const PeerSample& sample : rig->samples()) {
    if (timeline.beatAt(sample.time) > Beats(0.01)) errors.push_back(errorMs(sample, timeline));
  }
  std::cout << "Link peer through the ramp, ms: median " << percentile(errors, 0.5) << ", p99 "
            << percentile(errors, 0.99) << ", worst " << percentile(errors, 1) << "\n";
  // The worst depends on when a busy machine lets the two programs run.
  EXPECT_LT(percentile(errors, 0.9), 0.5);

  rig->ask("transport stop");
  EXPECT_TRUE(eventually([&] { return !rig->peer().playing; }));
}

TEST_F(Link, APeersOwnTempoIsOverruledOrAcceptedAsAsked) {
  lead("overrule");
  rig->ask("transport play");
  ASSERT_TRUE(inPhase());
  rig->order("tempo 150");
  ASSERT_TRUE(eventually([&] {
    return std::ranges::any_of(rig->samples(), [](auto& each) { return each.bpm == 150; });
  }));
  EXPECT_TRUE(eventually([&] { return rig->peer().bpm == 120; }));
  EXPECT_EQ(rig->status().at(2), 120);

  rig->ask("link lead accept");
  EXPECT_TRUE(eventually([&] {
    rig->order("tempo 150");
    std::this_thread::sleep_for(300ms);
    return rig->status().at(2) == 150;
  }));
  EXPECT_TRUE(inPhase());
}

TEST_F(Link, WeFollowAPeerAndGlideOverItsJumps) {
  rig->startPeer();
  std::this_thread::sleep_for(1s);
  rig->ask("link follow");
  ASSERT_TRUE(rig->joined());
  rig->order("play");
  ASSERT_TRUE(eventually([&] { return rig->status().at(0) == 1; }));
  EXPECT_TRUE(inPhase());
  EXPECT_NEAR(rig->status().at(2), 111, 0.1);

  const ServerTime before(HostClock().now());
  rig->order("tempo 140");
  rig->order("shift 0.1");
  EXPECT_TRUE(eventually([&] { return std::abs(errorMs(rig->peer(), rig->timeline())) > 10; }));
  EXPECT_FALSE(rig->timeline().nextDiscontinuity(before));
  EXPECT_TRUE(inPhase());
  EXPECT_TRUE(eventually([&] { return std::abs(rig->status().at(2) - 140) < 0.01; }));

  rig->order("stop");
  EXPECT_TRUE(eventually([&] { return rig->status().at(0) == 0; }));
  rig->ask("link off");
  EXPECT_EQ(rig->ask("link status"), "off 0 0\n");
}

}  // namespace
}  // namespace tactus::test
