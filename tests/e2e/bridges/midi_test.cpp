#include <sstream>

#include "tests/e2e/bridges/link_rig.hpp"
#include "tests/support/jack.hpp"
#include "tests/support/sound.hpp"

namespace tactus::test {
namespace {

/// What JACK's own monitor heard.
struct MidiLog {
  std::vector<double> pulseSeconds;
  std::string others;

  explicit MidiLog(const Process& monitor) {
    std::istringstream lines(monitor.out());
    for (std::string line; std::getline(lines, line);) {
      const std::size_t colon = line.find(':');
      if (colon == std::string::npos) continue;
      const std::string status = line.substr(colon + 2, 2);
      if (status == "f8") pulseSeconds.push_back(std::stod(line) / JackServer::kRate);
      if (status != "f8") others += line.substr(colon + 2, status == "f2" ? 8 : 2) + " ";
    }
  }
};

struct Midi : testing::Test {
  static constexpr int kPeriod = 256;

  void SetUp() override { ASSERT_TRUE(jack.waitForPort("listener:input")); }

  // It leaves JACK properly only on this signal.
  void TearDown() override { monitor.stop(SIGINT); }

  bool heard(const std::string& others) {
    return eventually([&] { return MidiLog(monitor).others == others; });
  }

  /// Prints how far the pulses are from where `timeline` has them, but for one constant delay.
  void printJitter(const Timeline& timeline) {
    const std::vector<double> pulses = MidiLog(monitor).pulseSeconds;
    std::vector<double> late;
    for (std::size_t pulse = 0; pulse < pulses.size(); ++pulse) {
      const ServerTime due = timeline.timeAtTravel(Beats(pulse / 24.0)).value_or(ServerTime());
      late.push_back(1000 * (toSeconds(due.time_since_epoch()) - pulses[pulse]));
    }
    const double delay = percentile(late, 0.5);
    for (double& each : late) each = std::abs(each - delay);
    std::cout << pulses.size() << " pulses; jitter, ms: median " << percentile(late, 0.5)
              << ", p99 " << percentile(late, 0.99) << ", worst " << percentile(late, 1)
              << "; xruns " << jack.xruns() << "\n";
  }

  JackServer jack{kPeriod};
  Process monitor{{"stdbuf", "-oL", "jack_midi_dump", "-a", "listener"}, jack.environment()};
};

TEST_F(Midi, APlayerSendsEveryPulseOnceThroughARampAndTempoChanges) {
  const Daemon daemon;
  const Process player({buildPath("bin/tactus-player"), "--server", daemon.address(), "--audio",
                        "none", "--midi", "jack:listener"},
                       jack.environment());
  ASSERT_TRUE(eventually([&] {
    return daemon.ask("followers").find("locked") != std::string::npos;
  })) << player.err();
  for (const char* words :
       {"map clear 200", "map add 8 400 linear", "transport play 4", "transport stop 20"})
    daemon.ask(words);
  for (const char* bpm : {"310", "180", "420", "333"}) daemon.ask(std::string("tempo set ") + bpm);

  ASSERT_TRUE(heard("f2 10 00 fb fc ")) << MidiLog(monitor).others;
  EXPECT_EQ(MidiLog(monitor).pulseSeconds.size(), 16U * 24);
}

TEST_F(Midi, APortThatIsNotThereIsAClearError) {
  const Finished finished = run({buildPath("bin/tactusd"), "--port", std::to_string(freePort()),
                                 "--http-port", "0", "--midi", "jack:drum machine"},
                                jack.environment());
  EXPECT_EQ(finished.status, 1);
  EXPECT_THAT(finished.err, testing::HasSubstr("there are listener:input"));
}

TEST_F(Midi, ALiveSetsMapAndATraktorGridPlayWhileLinkAndMidiStayWithThem) {
  SKIP_UNLESS_ROOT();
  const char* samples = std::getenv("TACTUS_SAMPLES");
  if (samples == nullptr) GTEST_SKIP() << "TACTUS_SAMPLES is not set";
  LinkRig rig(
      {"--link", "lead", "--midi", "jack:listener", "--audio", "jack", "--media", loopPath("")},
      jack.environment());
  rig.ask("import " + std::string(samples) + "/als/automation.als --smooth");
  rig.ask("clip load track loop_amen_full.flac");
  rig.ask("import " + std::string(samples) +
          "/traktor/playlist_traktor.nml --clip track --track 'Colour Black'");
  rig.ask("deck play a track");
  std::this_thread::sleep_for(1s);
  rig.startPeer();
  ASSERT_TRUE(rig.joined());

  rig.ask("transport play");
  rig.ask("transport stop 16");
  const Timeline timeline = rig.timeline();
  const TempDir folder;
  run({"jack_rec", "-f", folder / "out.wav", "-d", "2", "tactusd:outport 0"}, jack.environment());
  ASSERT_TRUE(heard("fa fc ")) << MidiLog(monitor).others;

  EXPECT_GT(std::ranges::max(readSound(folder / "out.wav").at(0)), 0.1F);
  EXPECT_EQ(MidiLog(monitor).pulseSeconds.size(), 16U * 24);
  printJitter(timeline);
  std::vector<double> errors;
  for (const PeerSample& sample : rig.samples()) {
    if (timeline.positionAt(sample.time).playing) errors.push_back(errorMs(sample, timeline));
  }
  std::cout << "Link peer, ms: median " << percentile(errors, 0.5) << ", worst "
            << percentile(errors, 1) << "\n";
  EXPECT_LT(percentile(errors, 0.5), 0.5);
}

}  // namespace
}  // namespace tactus::test
