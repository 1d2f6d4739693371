#include "tests/e2e/daemon/peers.hpp"

namespace tactus::test {
namespace {

TEST(Cli, PrintsValuesWithEveryDigitAndTakesNegativeNumbers) {
  const Daemon daemon;
  EXPECT_EQ(daemon.ask("status"), "0 0 120 0\n");
  EXPECT_EQ(daemon.ask("map add 16 180 linear"), "");
  EXPECT_NEAR(daemon.numbers("map seconds 8").at(0), 3.5702968210273562, 1e-15);
  EXPECT_EQ(daemon.ask("map seconds -4"), "-2\n");
  EXPECT_EQ(daemon.ask("map seconds -4 --json"), "{\"seconds\":-2}\n");
}

TEST(Cli, ARefusalGoesToStandardErrorWithStatusOne) {
  const Daemon daemon;
  for (const char* words : {"map remove 3", "tempo set fast", "dance", "--expect 9 map clear"}) {
    const Finished finished = daemon.tactus(words);
    EXPECT_EQ(finished.status, 1) << words;
    EXPECT_EQ(finished.out, "") << words;
    EXPECT_THAT(finished.err, StartsWith("tactus: ")) << words;
  }
}

TEST(Cli, ANameWithASpaceStaysOneValue) {
  const Daemon daemon;
  ASSERT_EQ(daemon.tactus(Arguments{"clip", "add", "my \"hi\" hat"}).status, 0);
  EXPECT_EQ(daemon.ask("clip list"), R"("my \"hi\" hat" "" 0 0)"
                                     "\n");
}

TEST(Cli, ImportingASongWarnsOfFilesThatAreNotThere) {
  const Daemon first({"--media", loopPath("")});
  const Daemon second;
  const std::string song = second.media() / "song.json";
  first.ask("clip load c loop_amen.flac");
  first.ask("export " + song);
  const Finished finished = second.tactus("import " + song);
  EXPECT_EQ(finished.status, 0);
  EXPECT_THAT(finished.err, HasSubstr("cannot open 'loop_amen.flac'"));
}

TEST(Cli, SaysSoWhenThereIsNoDaemon) {
  const std::string server = "127.0.0.1:" + std::to_string(freePort());
  const Finished finished = run({buildPath("bin/tactus"), "status"}, {{"TACTUS_SERVER", server}});
  EXPECT_EQ(finished.status, 1);
  EXPECT_THAT(finished.err, HasSubstr("cannot reach tactusd at " + server));
}

TEST(Cli, TheReferenceIsWhatTheCommandTableGives) {
  EXPECT_EQ(run({buildPath("bin/tactus"), "help", "--markdown"}).out,
            readFile(sourcePath("docs/commands.md")))
      << "Run: build/bin/tactus help --markdown > docs/commands.md";
}

TEST(Tactusd, EndsCleanlyOnSigtermWithClientsConnected) {
  Daemon daemon;
  const auto follower = connectTo(daemon, true);
  OscClient(daemon.port()).ask("subscribe");
  EXPECT_EQ(daemon.process().stop(), 0);
}

TEST(Tactusd, ABusyPortIsAClearError) {
  const Daemon daemon;
  const std::string port = std::to_string(daemon.port());
  const Finished second = run({buildPath("bin/tactusd"), "--port", port, "--http-port", "0"});
  EXPECT_EQ(second.status, 1);
  EXPECT_THAT(second.err,
              testing::AllOf(HasSubstr(port), HasSubstr("in use"), HasSubstr("--port")));
}

TEST(Tactusd, TheDemoSongPlays) {
  const Daemon daemon(
      {"--config", sourcePath("config/demo.toml"), "--media", loopPath(""), "--audio", "none"});
  EXPECT_TRUE(eventually([&] { return daemon.numbers("status").at(1) > 0; }));
  EXPECT_THAT(daemon.ask("deck list"), StartsWith("a drums 1 auto"));
}

}  // namespace
}  // namespace tactus::test
