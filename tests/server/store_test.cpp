#include "server/store/store.hpp"

#include "tests/server/rig.hpp"
#include "tests/support/process.hpp"

namespace tactus::server {
namespace {

/// One run of a daemon with a store.
struct StoredRun {
  StoredRun(const std::filesystem::path& folder, ServerTime start, std::uint64_t clockId = 1) {
    time.advance(start - time.now());
    identity.clockId = clockId;
    store.emplace(folder, time, identity, metrics);
    State state;
    const auto receipts = store->restore(state);
    rig.emplace(time, &*store, state);
    for (const Receipt& receipt : receipts) rig->dispatcher.receipts().restore(receipt);
  }

  std::string ask(const std::string& lines, std::uint64_t requestId = 0) {
    const auto& outcome = rig->submit(requestOf(lines, requestId), senderAt(1, 77));
    while (outcome == "waiting") time.work();
    return outcome;
  }

  FakeScheduler time;
  Identity identity{HostClock()};
  Metrics metrics;
  std::optional<Store> store;
  std::optional<Rig> rig;
};

constexpr ServerTime kStart{2000s};
constexpr const char* kWholeSong =
    "map clear 90; map add 16 160 curved 3; map jump 16 100; map pin 32 20; map meter 2 7 8;"
    "clip load c loop_amen.flac 4; warp end-tempo c 99; stiffness swing c; click on;"
    "stroke add s c 0 0.5 1 0.25; stroke loop 12; deck play a c; deck pitch a 3";

std::string outcomeOfOpening(const std::filesystem::path& folder) {
  return test::outcomeOf([&] { const StoredRun run(folder, kStart); });
}

TEST(Store, OnTheSameBootTheBeatIsWhereItWouldHaveBeen) {
  const test::TempDir folder;
  std::optional<StoredRun> run(std::in_place, folder.path(), kStart);
  ASSERT_EQ(run->ask(kWholeSong), "");
  ASSERT_EQ(run->ask("transport loop 0 40; transport play; tempo set 140 32"), "");
  const std::string song = run->rig->songBytes();
  const Timeline timeline = run->rig->conductor.state().transport.timeline();

  run.emplace(folder.path(), kStart + 5s);
  EXPECT_EQ(run->rig->songBytes(), song);
  // This plans anew, so the quantised tempo holds only if it was stored as still to come.
  ASSERT_EQ(run->ask("transport loop 0 40"), "");
  run->time.advance(60s);
  EXPECT_NEAR(run->rig->position().beat.value, timeline.beatAt(kStart + 65s).value, 1e-6);
  EXPECT_EQ(run->rig->position().bpm, 140);
}

TEST(Store, OnAnotherClockTheSongIsWholeAndTheTransportStopped) {
  const test::TempDir folder;
  std::optional<StoredRun> run(std::in_place, folder.path(), kStart);
  run->ask(kWholeSong);
  run->ask("transport play 8");
  const std::string song = run->rig->songBytes();

  run.emplace(folder.path(), kStart - 500s, 2);

  EXPECT_EQ(run->rig->songBytes(), song);
  EXPECT_THAT(run->ask("status"), StartsWith("0 8 "));
  EXPECT_EQ(run->ask("transport play"), "");
}

TEST(Store, ARetryAfterARestartIsNotAppliedAgain) {
  const test::TempDir folder;
  std::optional<StoredRun> run(std::in_place, folder.path(), kStart);
  run->ask("map add 4 100", 1);
  run->ask("map change 4 8 100; map add 4 90", 2);
  run.emplace(folder.path(), kStart);
  EXPECT_EQ(run->ask("map change 4 8 100; map add 4 90", 2), "");
  EXPECT_EQ(run->ask("map list"), "4 90 step 0 0 8 100 step 0 0");
}

TEST(Store, ManyEditsAreFoldedIntoOneWholeSong) {
  const test::TempDir folder;
  std::optional<StoredRun> run(std::in_place, folder.path(), kStart);
  run->ask("map add 4 100");
  for (int edit = 0; edit < 300; ++edit) run->ask("map change 4 4 " + std::to_string(100 + edit));
  run.emplace(folder.path(), kStart);
  EXPECT_EQ(run->ask("map tempo 4"), "399");
  const Database database(folder / "song.db");
  Statement parts = database.query("SELECT count(*) FROM song");
  parts.step();
  EXPECT_LT(parts.whole(0), 100);
}

TEST(Store, ADamagedOrNewerFileIsRefusedAndLeftAsItIs) {
  const test::TempDir folder;
  StoredRun(folder.path(), kStart).ask(kWholeSong);
  const std::string sound = test::readFile(folder / "song.db");
  constexpr std::size_t kUserVersionByte = 63;
  const std::pair<std::string, const char*> cases[] = {
      {"", "damaged"},
      {"just some text, and long enough to be taken for the header of a database", "damaged"},
      {sound.substr(0, sound.size() / 2), "damaged"},
      {std::string(sound).replace(sound.find("loop_amen"), 1, "L"), "checksum"},
      {std::string(sound).replace(4096, 512, 512, 'x'), "damaged"},
      {std::string(sound).replace(kUserVersionByte, 1, "\2"), "newer tactusd"},
  };
  for (const auto& [bytes, cause] : cases) {
    test::writeFile(folder / "song.db", bytes);
    EXPECT_THAT(outcomeOfOpening(folder.path()), HasSubstr(cause));
    EXPECT_TRUE(test::readFile(folder / "song.db") == bytes) << cause;
  }
}

TEST(Store, ASecondDaemonOnTheFolderIsRefused) {
  const test::TempDir folder;
  const StoredRun first(folder.path(), kStart);
  EXPECT_THAT(outcomeOfOpening(folder.path()), HasSubstr("another tactusd"));
}

TEST(Store, FormatOneStillOpens) {
  const test::TempDir folder;
  std::filesystem::copy(test::sourcePath("tests/server/format-1.db"), folder / "song.db");
  StoredRun run(folder.path(), kStart);
  EXPECT_EQ(run.ask("map list"), "16 160 curved 3 100");
  EXPECT_EQ(run.ask("map seconds 32"), "20");
  EXPECT_EQ(run.ask("map meters"), "2 7 8");
  EXPECT_EQ(run.ask("stroke list"), "s c 0 0.5 1 0.25");
  EXPECT_THAT(run.ask("warp seconds c 0.6666666666666666"), StartsWith("0.21916"));
  EXPECT_THAT(run.ask("deck list"), StartsWith("a c 1 auto 1 3"));
  EXPECT_THAT(run.ask("status"), StartsWith("0 8 "));
}

}  // namespace
}  // namespace tactus::server
