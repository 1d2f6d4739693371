// The following side in fake time, the settings, and the project folder.

#include <gmock/gmock.h>
#include <tactus/error.hpp>

#include "clients/bela/follow/samples.hpp"
#include "clients/bela/follow/song_fetcher.hpp"
#include "clients/bela/follow/time_keeper.hpp"
#include "tests/clients/bela/recording.hpp"
#include "tests/support/process.hpp"
#include "tests/support/sound.hpp"

namespace tactus::bela {
namespace {

using namespace std::chrono_literals;
using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

TEST(Settings, AreReadAsAnEditorOnWindowsSavesThem) {
  const Settings settings = parseSettings(
      "\xEF\xBB\xBFserver=[::1]:99\r\n\r\n# no\r\n play = my deck, strokes \r\n"
      "token = a=#b\r\nlatency_ms = 0.6\r\ntap_pin = 15");
  EXPECT_EQ(settings.host, "::1");
  EXPECT_EQ(settings.port, 99);
  EXPECT_EQ(settings.token, "a=#b");
  EXPECT_EQ(settings.latencyMs, 0.6);
  EXPECT_EQ(settings.tapPin, 15);
  EXPECT_TRUE(settings.plays("my deck"));
  EXPECT_FALSE(settings.plays("deck"));
  EXPECT_EQ(parseSettings("server = ::1").host, "::1");
}

TEST(Settings, ThatAreWrongAreRefusedByTheirLine) {
  const std::pair<std::string, std::string> cases[] = {
      {"click = 0,5", "line 2: '0,5' is not a number from 0 to 16"},
      {"click = nan", "line 2"},
      {"tap_pin = 16", "from 0 to 15"},
      {"voices = 2.5", "whole number"},
      {"clik = 1", "there is no setting 'clik'"},
      {"click", "KEY = VALUE"},
      {"server = :9", "no daemon is named"},
      {"tap_pin = 2\npulse_pin = 2", "give each its own"}};
  for (const auto& wrong : cases) {
    EXPECT_THAT([&] { parseSettings("server = a\n" + wrong.first); },
                ThrowsMessage<Error>(HasSubstr(wrong.second)));
  }
  EXPECT_THAT([] { readSettings(test::TempDir() / "tactus.txt"); },
              ThrowsMessage<Error>(HasSubstr("cannot read")));
}

TEST(Message, ThatIsCutShortOrNotFiniteIsRefused) {
  const std::string packet = encode({"/tactus/reply", {"text"s, 1.5}});
  EXPECT_EQ(decode(packet).arguments.at(1).number, 1.5);
  for (std::size_t size = 0; size < packet.size(); ++size) {
    EXPECT_THROW(decode(packet.substr(0, size)), Error) << size;
  }
  EXPECT_THROW(decode(encode({"/tactus/pong", {NAN}})), Error);
  EXPECT_THROW(decode("/a\0\0,b\0\0"s), Error);
}

/// A daemon 200 us away, whose song has run at 120 BPM since its clock read 0.
class TimeKeeperTest : public testing::Test {
 protected:
  void run(double seconds, double clockId, double serverAhead, bool horizons = true) {
    for (const double end = now_ + seconds; now_ < end; now_ += 0.00217) {
      const LocalTime now(fromSeconds(now_));
      keeper_.observe({frame(), 0}, now);
      if (keeper_.pingDue(now)) {
        const double tag = keeper_.ping(now).arguments.at(0).number;
        const Atoms pong{tag, clockId, serverAhead, now_ + 0.0002, 0.0, 1.0};
        keeper_.onPong(Reader(pong), now + 400us, now + 400us);
        if (horizons) keeper_.onHorizon(Reader(horizon(clockId, now_ + serverAhead, 2)));
      }
      keeper_.update(now + 400us);
    }
  }

  static Atoms horizon(double clockId, double made, double speed) {
    return {clockId, 1,   made, 0.0,      4,     0.0, 0.0, 0.0, 0.0, 0.0, 1, 1,  //
            made,    0.0, 0.0,  2 * made, speed, 0.0, 0.0, 120, 0.0,             //
            1,       0.0, 0.0,  4,        4};
  }

  std::int64_t frame() const { return static_cast<std::int64_t>(now_ * kCard.rate / 16) * 16; }

  /// How far the song, as it is heard, is ahead of the host's clock.
  double secondsAhead() const {
    const Timing& timing = keeper_.timing();
    const ServerTime time = timing.clock.toServer(timing.cardTime(frame(), kCard.rate));
    const double heard = static_cast<double>(frame() + 16) / kCard.rate + 0.003;
    return timing.horizon.positionAt(time).beat.value / 2 - heard;
  }

  TimeKeeper keeper_{kCard, 3ms};
  double now_ = 0;
};

TEST_F(TimeKeeperTest, PlaysOnUntilItKnowsBothTheClockAndTheHorizonOfARebootedDaemon) {
  run(2, 7, 5000);
  EXPECT_NEAR(secondsAhead(), 5000, 50e-6);
  run(1, 8, 30, false);
  EXPECT_NEAR(secondsAhead(), 5000, 100e-6);
  run(1, 8, 30);
  EXPECT_NEAR(secondsAhead(), 30, 50e-6);
}

TEST_F(TimeKeeperTest, IgnoresAHorizonThatWasOvertaken) {
  run(2, 7, 5000);
  keeper_.onHorizon(Reader(horizon(7, 5000, 9)));
  run(0.1, 7, 5000, false);
  EXPECT_NEAR(secondsAhead(), 5000, 50e-6);
}

class SongFetcherTest : public testing::Test {
 protected:
  /// Answers all that is asked for `span`, as for an empty song, and says what that was.
  std::vector<std::string> askedIn(Nanoseconds span) {
    std::vector<std::string> words;
    for (const LocalTime end = now_ + span; now_ < end; now_ += 1ms) {
      fetcher_.step(now_);
      if (question_.empty()) continue;
      words.push_back(question_.substr("/tactus/"s.size()));
      const Atoms canvas{8, "linear"s, 0.5, 12, "ring"s, 64};
      answer(std::exchange(question_, ""), words.back() == "stroke/canvas" ? canvas : Atoms{1, 1});
    }
    return words;
  }

  void answer(const std::string& address, const Atoms& values) {
    fetcher_.onReply(address, Reader(values), now_);
  }

  void SetUp() override {
    fetcher_.startOver();
    fetcher_.onRevision(10);
    ASSERT_EQ(askedIn(50ms).size(), 4);
  }

  LocalTime now_{1h};
  std::string question_;
  SongFetcher fetcher_{[this](const Message& message) { question_ = message.address; }};
};

TEST_F(SongFetcherTest, AsksOnlyForWhatAnEventHasMadeStale) {
  fetcher_.onEvent("transport", 11);
  fetcher_.onRevision(11);
  EXPECT_THAT(askedIn(1s), IsEmpty());
  fetcher_.onEvent("stroke", 12);
  fetcher_.onEvent("stroke", 12);
  EXPECT_THAT(askedIn(1s), ElementsAre("stroke/list"));
}

TEST_F(SongFetcherTest, AsksForEverythingWhenAnEventWasLost) {
  fetcher_.onEvent("transport", 12);
  EXPECT_EQ(askedIn(1s).size(), 4);
  fetcher_.onRevision(13);
  EXPECT_EQ(askedIn(1s).size(), 4);
}

TEST_F(SongFetcherTest, JoinsPagesInOrderAndAsksAgainIfOneIsLost) {
  const Atoms first{1, 2, "id"s, "clip"s, 2, 0.1};
  const Atoms second{2, 2, 0.2, 0.3, 0.4};
  fetcher_.onEvent("stroke", 11);
  fetcher_.step(now_);
  answer(question_, second);
  answer(question_, first);
  ASSERT_TRUE(fetcher_.step(now_));
  EXPECT_THAT(fetcher_.song().strokes, ElementsAre(Stroke{"id", "clip", {{0.1, 0.2}, {0.3, 0.4}}}));

  fetcher_.onEvent("stroke", 12);
  fetcher_.step(now_ += 1s);
  answer(std::exchange(question_, ""), first);
  EXPECT_THAT(askedIn(1s), testing::Contains("stroke/list"));
}

TEST(Samples, AreFoundWithoutTheirSubfolderAndWrongOnesAreNamed) {
  const test::TempDir folder;
  test::writeSound(folder / "pair.wav", {{0.5F, NAN}, {-0.5F, 1e9F}}, 22050);
  test::writeFile(folder / "text.wav", "not audio");
  std::string printed;
  Notices notices([&](const std::string& text) { printed += text; });
  Samples samples(folder.path(), notices);
  const stretch::Source* source = nullptr;
  ASSERT_TRUE(test::eventually([&] {
    samples.step(hostNow());
    samples.find({"text.wav", ClipSeconds(1)});
    source = samples.find({"drums/pair.wav", ClipSeconds(5)});
    return source != nullptr && printed.find("cannot decode") != std::string::npos;
  }));
  EXPECT_EQ(source->sampleRate, 22050);
  EXPECT_THAT(std::vector(source->channel[0], source->channel[0] + 2), ElementsAre(0.5, 0));
  EXPECT_THAT(std::vector(source->channel[1], source->channel[1] + 2), ElementsAre(-0.5, 1000));
  EXPECT_THAT(printed, HasSubstr("'drums/pair.wav' is not as long as the daemon's"));
}

TEST(Project, IsUpdatedWithoutLosingTheUsersFiles) {
  const test::TempDir folder;
  const test::Arguments assemble{"/usr/bin/python3", test::sourcePath("clients/bela/assemble.py"),
                                 folder.path()};
  test::writeFile(folder / "render.cpp", "mine");
  EXPECT_THAT(test::run(assemble).err, HasSubstr("holds other files"));

  std::filesystem::remove(folder / "render.cpp");
  ASSERT_EQ(test::run(assemble).status, 0);
  EXPECT_EQ(readSettings(folder / "tactus.txt").pulsePin, 0);
  test::writeFile(folder / "tactus.txt", "mine");
  test::writeFile(folder / "lib/stretch/ring.cpp", "old");
  ASSERT_EQ(test::run(assemble).status, 0);
  EXPECT_EQ(test::readFile(folder / "tactus.txt"), "mine");
  EXPECT_EQ(test::readFile(folder / "lib/stretch/ring.cpp"),
            test::readFile(test::sourcePath("lib/stretch/ring.cpp")));
}

}  // namespace
}  // namespace tactus::bela
