// The client on a simulated board, against the real daemon.

#include "tests/support/daemon.hpp"

#include <iostream>

#include <gmock/gmock.h>

#include "proto/connection.hpp"
#include "proto/replica.hpp"
#include "tests/clients/bela/board.hpp"
#include "tests/support/sound.hpp"

namespace tactus::bela {
namespace {

using test::eventually;
using testing::HasSubstr;

constexpr double kTargetSeconds = 0.25e-3;
constexpr int kRate = static_cast<int>(kCard.rate);

class OnABoard : public testing::Test {
 protected:
  void startDaemon(const test::Arguments& flags = {}) { daemon_.emplace(flags); }

  Settings settings(const std::string& more) const {
    return parseSettings("server = " + daemon_->address() +
                         "\nsamples = " + samples_.path().string() + "\n" + more);
  }

  void startBoard(const std::string& more = "", double skewPpm = 100) {
    if (!daemon_) startDaemon();
    board_.emplace(settings(more), skewPpm);
    ASSERT_TRUE(board_->says("following the daemon")) << board_->printed();
  }

  void ask(const std::vector<std::string>& commands) {
    for (const std::string& words : commands) {
      daemon_->ask(token_.empty() ? words : "--token " + token_ + " " + words);
    }
  }

  /// Gives the daemon a clip, and the board a copy of its file unless told not to.
  void loadClip(const std::string& name, const test::Samples& audio, bool copy = true) {
    test::writeSound(daemon_->media() / (name + ".wav"), {audio}, kRate);
    if (copy) test::writeSound(samples_ / (name + ".wav"), {audio}, kRate);
    ask({"clip load " + name + " " + name + ".wav"});
  }

  /// The daemon's own, which owes nothing to horizons or probes.
  Timeline timeline() const {
    pb::Hello hello;
    hello.set_follow(true);
    hello.set_token(token_);
    proto::Connection connection({"127.0.0.1", daemon_->port()}, hello);
    return proto::Replica::from(connection.receive().snapshot()).timeline;
  }

  /// Where the song was at each onset from the frame `from` on.
  static std::vector<Position> onsetsOf(const Board& board, std::size_t from,
                                        const Timeline& truth) {
    std::vector<Position> onsets;
    for (const double frame : onsetsIn(board.recording())) {
      if (frame >= static_cast<double>(from))
        onsets.push_back(truth.positionAt(board.heardAt(frame)));
    }
    return onsets;
  }

  std::vector<Position> listen(const Timeline& truth, double seconds) const {
    const std::size_t from = board_->now();
    board_->runFor(seconds);
    return onsetsOf(*board_, from, truth);
  }

  /// In seconds. There must be an onset on every beat, and on `least` beats or more.
  static double worstError(const std::vector<Position>& onsets, std::size_t least) {
    EXPECT_GE(onsets.size(), least);
    double worst = 0;
    for (std::size_t index = 0; index < onsets.size(); ++index) {
      const double beat = std::round(onsets.front().beat.value) + static_cast<double>(index);
      worst = std::max(worst, std::abs(onsets[index].beat.value - beat) * 60 / onsets[index].bpm);
    }
    return worst;
  }

  /// Lets the last change be heard, and then judges the onsets of four beats at 480 BPM.
  double errorFromNowOn() const {
    const Timeline truth = timeline();
    board_->runFor(0.15);
    return worstError(listen(truth, 0.52), 4);
  }

  /// Waits until four onsets in a row are each within 1 ms of one of these places in a beat.
  bool onsetsComeOn(const std::vector<double>& phases) const {
    const Timeline truth = timeline();
    const std::size_t from = board_->now();
    const auto isInPlace = [&](const Position& onset) {
      return std::ranges::any_of(phases, [&](double phase) {
        return std::abs(std::remainder(onset.beat.value - phase, 1)) * 60 / onset.bpm < 1e-3;
      });
    };
    return eventually([&] {
      board_->runFor(0.1);
      const std::vector<Position> onsets = onsetsOf(*board_, from, truth);
      return onsets.size() >= 4 && std::all_of(onsets.end() - 4, onsets.end(), isInPlace);
    });
  }

  bool levelBecomes(double level) const {
    return eventually([&] { return std::abs(board_->latest().left - level) < 1e-5; });
  }

  /// The song beat at which the level last moved from where it now is.
  double beatOfLastChange(const Timeline& truth) const {
    const Recording recording = board_->recording();
    std::size_t frame = recording.size() - 1;
    while (frame > 0 && std::abs(recording[frame].left - recording.back().left) < 0.01) --frame;
    return truth.beatAt(board_->heardAt(static_cast<double>(frame))).value;
  }

  std::string token_;
  test::TempDir samples_;
  std::optional<test::Daemon> daemon_;
  std::optional<Board> board_;
};

TEST_F(OnABoard, ClicksWithinAQuarterOfAMillisecondThroughARampOnAFastAndASlowCard) {
  startDaemon();
  Board slow(settings(""), -100);
  startBoard("name = fast", 100);
  ASSERT_TRUE(slow.says("following the daemon"));
  ask({"map clear 200", "map add 14 480 linear", "transport play"});
  const Timeline truth = timeline();
  board_->runFor(0.15);
  const std::size_t from = slow.now();
  const double fastError = worstError(listen(truth, 2.6), 12);
  const double slowError = worstError(onsetsOf(slow, from, truth), 12);
  std::cout << "worst click: " << fastError * 1e6 << " us at +100 ppm, " << slowError * 1e6
            << " us at -100 ppm\n";
  EXPECT_LT(fastError, kTargetSeconds);
  EXPECT_LT(slowError, kTargetSeconds);

  const Position pulse = truth.positionAt(board_->heardAt(pulsesIn(board_->recording()).back()));
  EXPECT_NEAR(std::remainder(pulse.beat.value, 0.25) * 60 / pulse.bpm, 0, kTargetSeconds);
  EXPECT_THAT(daemon_->ask("followers"), testing::ContainsRegex("fast .* locked"));
}

TEST_F(OnABoard, IsBackOnTheBeatAfterShortAndLongUnderruns) {
  startBoard();
  ask({"tempo set 480", "transport play"});
  for (const int blocks : {1, 300}) {
    board_->underrun(blocks);
    board_->runFor(0.1);
    EXPECT_LT(errorFromNowOn(), kTargetSeconds) << blocks << " blocks";
  }
}

TEST_F(OnABoard, PlaysOnThroughAnOutageAndFollowsTheDaemonThatComesBack) {
  startDaemon({"--edit", "none", "--follow", "none", "--token", "secret"});
  startBoard("token = secret");
  token_ = "secret";
  ask({"tempo set 480", "transport play"});
  const Timeline before = timeline();
  board_->runFor(0.15);
  daemon_->process().stop(SIGKILL);
  EXPECT_LT(worstError(listen(before, 1.5), 11), kTargetSeconds);
  EXPECT_TRUE(board_->says("lost the daemon at 127.0.0.1"));

  daemon_->start();
  ASSERT_TRUE(board_->says("following the daemon", 2)) << board_->printed();
  ask({"tempo set 490", "transport play 100.3"});
  EXPECT_LT(errorFromNowOn(), kTargetSeconds);
}

TEST_F(OnABoard, TapsTheTempoAndEditsMarkersFromRender) {
  startBoard();
  ask({"clip add loop"});
  board_->inRender([](Client& client) {
    client.send("/tactus/map/add", {16, 140.25});
    client.send("/tactus/warp/pin", "loop", {4, 1.75});
    client.send("/tactus/map/add", {16, 90});
  });
  EXPECT_TRUE(
      board_->says("the daemon refused /tactus/map/add: there is a tempo marker at beat 16"))
      << board_->printed();
  EXPECT_EQ(daemon_->numbers("map tempo 17"), std::vector{140.25});
  EXPECT_EQ(daemon_->numbers("warp list loop"), (std::vector{4.0, 1.75}));

  board_->tapAt(300);
  EXPECT_TRUE(eventually([&] { return std::abs(daemon_->numbers("status").at(2) - 300) < 6; }));
}

TEST_F(OnABoard, ShowsARefusedTapOnce) {
  startDaemon({"--edit", "none"});
  startBoard();
  board_->tapAt(900);
  EXPECT_TRUE(board_->says("the daemon refused /tactus/tempo/tap")) << board_->printed();
  EXPECT_THAT(board_->printed(), HasSubstr("token"));
  board_->runFor(0.2);
  EXPECT_EQ(board_->timesSaid("refused"), 1);
}

TEST_F(OnABoard, PlaysASampleByTheDaemonsMarkersAndHearsThemMove) {
  startDaemon();
  loadClip("blips", blips({0, 0.15, 0.2, 0.4, 0.65}, 0.7));
  ask({"warp pin blips 1 0.15", "warp pin blips 2 0.2", "warp end-tempo blips 300", "tempo set 480",
       "deck play a blips", "deck loop a 1 0 4", "deck mode a repitch", "transport play"});
  startBoard("click = 0");
  ASSERT_TRUE(board_->says("loaded 'blips.wav'"));
  EXPECT_TRUE(onsetsComeOn({0}));

  ask({"warp clear blips", "warp pin blips 0.5 0", "warp pin blips 1.5 0.15",
       "warp pin blips 2.5 0.2", "deck loop a 1 0.5 2.5"});
  EXPECT_TRUE(onsetsComeOn({0.5}));
}

TEST_F(OnABoard, SwingsAsTheStiffnessSolverSays) {
  startBoard("click = 0");
  loadClip("eighths", blips({0, 0.125}, 0.25));
  ask({"warp pin eighths 1 0.25", "tempo set 240", "stiffness swing eighths 0.625",
       "deck play a eighths", "deck mode a repitch", "transport play"});
  EXPECT_TRUE(onsetsComeOn({0, 0.625}));
}

TEST_F(OnABoard, StartsAndStopsADeckOnItsQuantum) {
  // The look-ahead is long, so that the board hears of each gate in time on a busy host too.
  startDaemon({"--look-ahead", "400"});
  startBoard("click = 0\nplay = a");
  loadClip("level", test::Samples(kRate, 0.25F));
  ask({"tempo set 960", "deck play a level", "deck play b level"});
  ASSERT_TRUE(board_->says("loaded 'level.wav'"));
  ask({"deck stop a", "transport play", "deck play a level 4"});
  const Timeline truth = timeline();
  const double launch = daemon_->numbers("deck list").at(7);
  ASSERT_TRUE(levelBecomes(0.25));
  EXPECT_NEAR(beatOfLastChange(truth), launch, 0.05);

  ask({"deck stop a 4"});
  ASSERT_TRUE(levelBecomes(0));
  EXPECT_NEAR(std::remainder(beatOfLastChange(truth), 4), 0, 0.05);
}

TEST_F(OnABoard, PlaysTenStrokesOfFourSamplesAndAMissingOneOnceItIsCopied) {
  startBoard("click = 0");
  const float levels[] = {0.001F, 0.004F, 0.016F, 0.064F};
  for (int clip = 0; clip < 4; ++clip) {
    loadClip("s" + std::to_string(clip), test::Samples(kRate, levels[clip]), clip != 3);
  }
  std::string line;  // Long enough for the list to take several pages.
  for (int point = 0; point <= 40; ++point) line += " " + std::to_string(point / 40.0) + " 0.6";
  for (int id = 0; id < 10; ++id) {
    ask({"stroke add " + std::to_string(id) + " s" + std::to_string(id % 4) + line});
  }
  ask({"stroke loop 4", "transport play 1"});
  EXPECT_TRUE(board_->says("the sample 's3.wav' is missing"));
  EXPECT_THAT(board_->printed(), HasSubstr((samples_ / "s3.wav").string()));
  EXPECT_TRUE(levelBecomes(3 * (0.001 + 0.004) + 2 * 0.016));

  std::filesystem::rename(daemon_->media() / "s3.wav", samples_ / "s3.wav");
  EXPECT_TRUE(levelBecomes(3 * (0.001 + 0.004) + 2 * (0.016 + 0.064)));
  ask({"stroke remove 2"});
  EXPECT_TRUE(levelBecomes(3 * (0.001 + 0.004) + 0.016 + 2 * 0.064));
}

TEST_F(OnABoard, SaysOnItsOwnThreadThatNoDaemonAnswersAndFindsOneLater) {
  startDaemon();
  daemon_->process().stop();
  std::atomic<bool> missed = false;
  std::atomic<bool> followed = false;
  Client client(settings(""), kCard, [&](const std::string& text) {
    if (text.starts_with("no daemon answers at 127.0.0.1")) missed = true;
    if (text.starts_with("following the daemon")) followed = true;
  });
  client.start();
  const LocalTime start = hostNow();
  const auto renderUntil = [&](const std::atomic<bool>& told) {
    return eventually([&] {
      client.beginBlock(std::llround(toSeconds(hostNow() - start) * kCard.rate), 0);
      return told.load();
    });
  };
  EXPECT_TRUE(renderUntil(missed));
  daemon_->start();
  EXPECT_TRUE(renderUntil(followed));
}

}  // namespace
}  // namespace tactus::bela
