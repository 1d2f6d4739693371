// The daemon and real players on JACK's dummy driver, judged from recordings of their outputs.

#include <gmock/gmock.h>

#include "tests/e2e/audio/drum_loop.hpp"
#include "tests/e2e/audio/rig.hpp"

namespace tactus::test {
namespace {

using testing::HasSubstr;

constexpr int kRate = JackServer::kRate;
constexpr double kOneMillisecond = 1e-3;

// The performance: 90 to 160 BPM over 24 beats; then, by a marker added on the way, down to 120.
constexpr double kJoinBeat = 1;
constexpr double kLatestJoinBeat = 12;
constexpr double kEditBeat = 18;
constexpr double kLastBeat = 32;
/// The loop's beat 2 is moved to here, from 0.877 s. Moving it earlier makes the deck step back,
/// so the edit skips no hit whenever it lands.
constexpr double kMovedSeconds = 0.83;

/// Worked out by hand, for a tempo that is linear in beats.
double rampSeconds(double beats, double length, double fromBpm, double toBpm) {
  const double slope = (toBpm - fromBpm) / length;
  return 60 / slope * std::log(1 + slope * beats / fromBpm);
}

double songSeconds(double beat) {
  return rampSeconds(std::min(beat, 24.0), 24, 90, 160) +
         rampSeconds(std::max(beat - 24, 0.0), 8, 160, 120);
}

/// Of a loop whose beat 2 is at `middle`.
double loopBeat(double seconds, double middle, double length) {
  return seconds < middle ? 2 * seconds / middle : 2 + 2 * (seconds - middle) / (length - middle);
}

struct Performance {
  std::vector<Samples> take;  ///< The early player, then the late one.
  double joined;              ///< A beat by which the late player was being recorded.
  double editsFrom;           ///< The edits took effect between these beats.
  double editsTo;
};

std::optional<Performance> perform(const DrumLoop& loop) {
  const Rig rig;
  std::filesystem::copy(loopPath(DrumLoop::kFile), rig.daemon.media().path());
  rig.daemon.ask("map clear 90");
  rig.daemon.ask("map add 24 160 linear");
  rig.daemon.ask(std::string("clip load amen ") + DrumLoop::kFile + " 4");
  rig.daemon.ask("warp pin amen 2 " + std::to_string(loop.seconds() / 2));
  rig.daemon.ask("deck play drums amen");
  const auto early = rig.startPlayer("early");
  EXPECT_TRUE(eventually([&] {
    return std::filesystem::exists(rig.folder / "early") &&
           rig.daemon.ask("followers").find("locked") != std::string::npos;
  }));
  // The second channel is silent until the late player is wired to it.
  const auto recorder = rig.startRecording(22, {"early:outport 0", "system:capture_1"});
  std::this_thread::sleep_for(std::chrono::seconds(2));
  const int xrunsBefore = rig.jack.xruns();

  Performance result{};
  rig.daemon.ask("transport play 0");
  rig.waitForBeat(kJoinBeat);
  const auto late = rig.startPlayer("late");
  EXPECT_EQ(
      run({"jack_connect", "late:outport 0", "jackrec:input2"}, rig.jack.environment()).status, 0);
  result.joined = rig.beat();

  rig.waitForBeat(kEditBeat);
  result.editsFrom = rig.beat();
  rig.oscsend({"/tactus/warp/pin", "sff", "amen", "2", std::to_string(kMovedSeconds)});
  rig.oscsend({"/tactus/map/add", "ffs", "32", "120", "linear"});
  result.editsTo = rig.beat() + Rig::kLookAheadMs / 1000.0 * 160 / 60;

  result.take = rig.finish(*recorder);
  const bool undisturbed = rig.jack.xruns() == xrunsBefore && result.joined < kLatestJoinBeat;
  EXPECT_EQ(early->stop(), 0);
  EXPECT_EQ(late->stop(), 0);
  return undisturbed ? std::optional(result) : std::nullopt;
}

/// The worst of the hits in one part of the performance, in seconds.
struct Part {
  const char* name;
  int hits = 0;
  int shared = 0;  ///< Those that both players played.
  double offTheMap = 0;
  double apart = 0;
};

std::vector<Part> measure(const DrumLoop& loop, const Performance& played) {
  const Samples& early = played.take.at(0);
  const auto first = std::ranges::find_if(early, [](float x) { return std::abs(x) > 0.01; });
  const double roughStart = static_cast<double>(first - early.begin()) / kRate;
  const DrumLoop::Hit& downbeat = loop.hits().front();
  const double beatZero = loop.find(downbeat, early, roughStart).seconds -
                          songSeconds(downbeat.seconds / loop.seconds() * DrumLoop::kBeats);

  std::vector<Part> parts{{"before"}, {"through"}, {"after"}};
  for (int bar = 0; bar < kLastBeat; bar += DrumLoop::kBeats) {
    for (const DrumLoop::Hit& hit : loop.hits()) {
      const double was = bar + loopBeat(hit.seconds, loop.seconds() / 2, loop.seconds());
      const double moved = bar + loopBeat(hit.seconds, kMovedSeconds, loop.seconds());
      const auto matchAt = [&](const Samples& channel, double beat) {
        return loop.find(hit, channel, beatZero + songSeconds(beat));
      };
      // While the edits are landing, either map may be the one in force.
      const auto miss = [&](double beat) {
        return std::abs(matchAt(early, beat).seconds - beatZero - songSeconds(beat));
      };
      double beat = was > played.editsFrom ? moved : was;
      if (was > played.editsFrom && was < played.editsTo && miss(was) < miss(moved)) beat = was;
      Part& part = parts[beat < played.editsFrom - 1 ? 0 : beat < played.editsTo + 1 ? 1 : 2];
      const bool both = beat > played.joined + 2;
      std::vector<double> errors;
      for (const Samples& channel : std::span(played.take).first(both ? 2 : 1)) {
        const DrumLoop::Match match = matchAt(channel, beat);
        EXPECT_GT(match.likeness, 0.5) << "a hit is missing on beat " << beat;
        errors.push_back(match.seconds - beatZero - songSeconds(beat));
        part.offTheMap = std::max(part.offTheMap, std::abs(errors.back()));
      }
      part.apart = std::max(part.apart, std::abs(errors.front() - errors.back()));
      part.hits += 1;
      part.shared += both ? 1 : 0;
    }
  }
  return parts;
}

TEST(Players, TwoStayTogetherAndOnTheMapThroughARampAndEdits) {
  const DrumLoop loop(kRate);
  untilUndisturbed([&] {
    const std::optional<Performance> played = perform(loop);
    if (!played) return false;
    std::puts("edits    hits  by both  players apart  off the map");
    for (const Part& part : measure(loop, *played)) {
      std::printf("%-8s %4d %8d %11.3f ms %9.3f ms\n", part.name, part.hits, part.shared,
                  part.apart * 1e3, part.offTheMap * 1e3);
      EXPECT_GE(part.shared, 3) << part.name;
      EXPECT_LT(part.apart, kOneMillisecond) << part.name;
      EXPECT_LT(part.offTheMap, kOneMillisecond) << part.name;
    }
    return true;
  });
}

/// The start of the first hit after a quiet tenth of a second.
double firstHit(const Samples& sound) {
  double at = 0;
  while (at < 1 && peak(between(sound, at, at + 0.1, kRate)) > 0.01) at += 0.05;
  return onsetNear(sound, at + 0.25, kRate, 0.25).value_or(-1);
}

TEST(Players, TheDaemonsOwnOutputAgreesWithAPlayerButForItsLatency) {
  untilUndisturbed([] {
    const Rig rig({"--audio", "jack"});
    const int xrunsBefore = rig.jack.xruns();
    rig.playHits();
    // The flag wins over the variable.
    const auto player = rig.startPlayer("p", {"--latency", "12"}, {{"TACTUS_LATENCY", "-20"}});
    EXPECT_TRUE(rig.waitForSound("p:outport 0"));
    const auto take = rig.record(2, {"tactusd:outport 0", "p:outport 0"});
    if (rig.jack.xruns() != xrunsBefore) return false;
    const double hit = firstHit(take.at(0));
    EXPECT_NEAR(hit - onsetNear(take.at(1), hit, kRate).value_or(-1), 0.012, kOneMillisecond);
    return true;
  });
}

TEST(Players, APlayerPlaysOnlyItsDecksAndPlaysOnWithoutTheDaemon) {
  Rig rig;
  rig.playHits();
  writeSound(rig.daemon.media() / "tone.wav", {tone(440, 1, kRate)}, kRate);
  for (const char* words : {"clip load tone tone.wav", "deck play pad tone 0", "click on"}) {
    rig.daemon.ask(words);
  }
  const auto player = rig.startPlayer("p", {}, {{"TACTUS_DECK", "pad"}});
  ASSERT_TRUE(rig.waitForSound("p:outport 1"));
  EXPECT_THAT(rig.daemon.ask("followers"), testing::StartsWith("p "));

  rig.daemon.process().stop(SIGKILL);
  const Samples sound = rig.record(2, {"p:outport 1"}).at(0);
  EXPECT_NEAR(rms(sound), 0.5 / std::sqrt(2), 0.03);
  EXPECT_LT(peak(sound), 0.6);
  EXPECT_EQ(player->stop(), 0);
}

TEST(Players, APlayerReportsXrunsAndComesBackWhenJackDoes) {
  Rig rig;
  rig.playHits();
  const auto player = rig.startPlayer("p");
  kill(player->pid(), SIGSTOP);
  std::this_thread::sleep_for(std::chrono::milliseconds(500));
  kill(player->pid(), SIGCONT);
  EXPECT_TRUE(says(*player, "xruns")) << player->err();

  rig.jack.stop();
  EXPECT_TRUE(says(*player, "the sound card has stopped"));
  EXPECT_THAT(player->err(), testing::Not(HasSubstr("RtApiJack")))
      << "RtAudio closed the stream itself, which now and then hangs libjack";
  const JackServer again(Rig::kPeriodFrames);
  ASSERT_TRUE(says(*player, "the sound card is back")) << player->err();
  EXPECT_TRUE(rig.waitForSound("p:outport 0"));
  EXPECT_EQ(player->stop(), 0);
}

TEST(Players, WithNoSoundCardEachProgramSaysSo) {
  const Environment noJack{{"JACK_DEFAULT_SERVER", "tactus-test-absent"}};
  const std::string port = std::to_string(freePort());
  for (const Arguments& command : {Arguments{buildPath("bin/tactus-player"), "--audio", "jack",
                                             "--server", "localhost:" + port},
                                   Arguments{buildPath("bin/tactusd"), "--audio", "jack", "--port",
                                             port, "--http-port", "0"}}) {
    const Finished finished = run(command, noJack);
    EXPECT_EQ(finished.status, 1);
    EXPECT_THAT(finished.err, HasSubstr("no sound card"));
  }

  // No card has this name, so this holds on a machine that has one.
  Daemon headless(
      {"--audio", "auto", "--device", "tactus-test-absent"},
      {"env", "JACK_DEFAULT_SERVER=tactus-test-absent", "PULSE_SERVER=unix:/nonexistent"});
  EXPECT_THAT(headless.process().err(), HasSubstr("running headless: no sound card"));
  EXPECT_EQ(headless.tactus("status").status, 0);
}

}  // namespace
}  // namespace tactus::test
