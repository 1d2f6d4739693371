// `tactus import`, `export` and `clip load`, through the real daemon.

#include <bit>
#include <cmath>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/lib/formats/fixtures.hpp"
#include "tests/support/daemon.hpp"
#include "tests/support/sound.hpp"

namespace tactus::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

/// Every later release must open this file as it is.
const std::filesystem::path kFormatOne = sourcePath("tests/e2e/files/song-format-1.json");

const std::string kRamp =
    gzip(liveSet(12, floatEvent(kLiveBeginning, 60) + floatEvent(4, 60) + floatEvent(8, 120),
                 enumEvent(kLiveBeginning, 200)));
const std::string kCollection =
    "<NML><COLLECTION><ENTRY TITLE='Slow one'/><ENTRY TITLE='Fast one'><TEMPO BPM='150'/>"
    "<CUE_V2 TYPE='4' START='250'/></ENTRY></COLLECTION></NML>";

class Files : public testing::Test {
 protected:
  /// The file's name says nothing about its format.
  Finished import(const std::string& bytes, Arguments flags = {}) const {
    writeFile(folder / "some file", bytes);
    flags.insert(flags.begin(), {"import", folder / "some file"});
    return daemon.tactus(flags);
  }
  std::string exported(const std::string& name, const std::string& flags = "") const {
    daemon.ask("export " + (folder / name).string() + flags);
    return readFile(folder / name);
  }
  std::string song() const { return daemon.ask("export - --format json"); }
  double number(const std::string& words) const { return daemon.numbers(words).at(0); }

  /// Two seconds of sound, whose tag claims `beats` at `bpm`.
  void writeAcidLoop(std::uint32_t beats, float bpm) const {
    const auto word = [](std::uint32_t value) {
      std::string bytes;
      for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(value >> shift);
      return bytes;
    };
    const auto path = daemon.media() / "loop.wav";
    writeSound(path, {tone(100, 2, 8000)}, 8000);
    std::string bytes = readFile(path) + "acid" + word(24) + std::string(12, '\0') + word(beats) +
                        word(0x0004'0004) + word(std::bit_cast<std::uint32_t>(bpm));
    writeFile(path, bytes.replace(4, 4, word(bytes.size() - 8)));
  }

  Daemon daemon;
  TempDir folder;
};

TEST_F(Files, AnImportReplacesTheMapAndMetersAndIsOneStepToUndo) {
  daemon.ask("map add 100 90");
  daemon.ask("map meter 9 7 8");
  const std::string before = song();

  EXPECT_THAT(import(kRamp).out, HasSubstr("took      16 tempo markers"));
  EXPECT_EQ(number("map tempo 4.3"), 63.75);
  EXPECT_EQ(number("map tempo 101"), 120);
  EXPECT_THAT(daemon.numbers("map bar 30"), testing::ElementsAre(11, 0, 3, 4));
  daemon.ask("undo");
  EXPECT_EQ(song(), before);

  EXPECT_EQ(import(kRamp, {"--smooth"}).status, 0);
  EXPECT_NEAR(number("map seconds 8"), 4 + 4 * std::log(2), 1e-12);
}

TEST_F(Files, ADryRunOrARefusalChangesNothing) {
  const std::string before = daemon.ask("status");
  EXPECT_THAT(import(kRamp, {"--dry-run"}).out, HasSubstr("Would replace the master map"));
  EXPECT_EQ(json::parse(import(kRamp, {"--dry-run", "--json"}).out)["format"],
            "Ableton Live 12 set");

  const Finished cut = import(kRamp.substr(0, 40));
  EXPECT_EQ(cut.status, 1);
  EXPECT_THAT(cut.err, HasSubstr("some file: offset 40: "));
  EXPECT_THAT(import(kRamp, {"--smoth"}).err, HasSubstr("no flag '--smoth'"));

  std::filesystem::resize_file(folder / "some file", formats::kMaxImportBytes + 1);
  EXPECT_THAT(daemon.tactus(Arguments{"import", folder / "some file"}).err, HasSubstr("512 MiB"));
  EXPECT_EQ(daemon.ask("status"), before);
}

TEST_F(Files, ACollectionListsItsTracksAndOneBecomesAClipInOneStep) {
  const Finished list = import(kCollection, {"--clip", "a"});
  EXPECT_EQ(list.status, 1);
  EXPECT_EQ(list.out, "1\tSlow one\tno grid\n2\tFast one\t1 grid marker\n");
  EXPECT_THAT(list.err, HasSubstr("--track"));

  EXPECT_EQ(import(kCollection, {"--clip", "a", "--track", "Fast one"}).status, 0);
  EXPECT_DOUBLE_EQ(number("warp seconds a 10"), 4.25);
  EXPECT_EQ(number("map tempo 0"), 120);
  daemon.ask("undo");
  EXPECT_EQ(daemon.ask("clip list"), "");
}

TEST_F(Files, EachExportOfTheMapImportsBackToTheSameTiming) {
  daemon.ask("map add 16 171.3 exponential");
  daemon.ask("map pin 8 3.5");
  daemon.ask("map meter 3 7 8");
  const double seconds = number("map seconds 999");
  const std::string meters = daemon.ask("map meters");
  for (const std::string& bytes : {exported("a.MID"), exported("a.csv"), exported("a.txt")}) {
    daemon.ask("map clear");
    EXPECT_EQ(import(bytes).status, 0);
    EXPECT_NEAR(number("map seconds 999"), seconds, 1e-4);
    EXPECT_EQ(daemon.ask("map meters"), meters);
  }
}

TEST_F(Files, EachExportOfAClipImportsBackToTheSameTiming) {
  import("0\n0.4\n1\n", {"--clip", "=a"});
  EXPECT_THAT(exported("a.csv", " --clip =a"), HasSubstr("\"'=a\""));
  for (const char* name : {"a.mid", "a.csv", "a.txt"}) {
    EXPECT_EQ(import(exported(name, " --clip =a"), {"--clip", name}).status, 0);
    EXPECT_NEAR(number(std::string("warp seconds ") + name + " 3"), 1.6, 1e-9);
  }
}

TEST_F(Files, AnExportThatFailsSaysWhyAndKeepsTheOldFile) {
  const std::string old = exported("a.mid");
  daemon.ask("map add 4 2");
  EXPECT_THAT(daemon.tactus(Arguments{"export", folder / "a.mid"}).err, HasSubstr("3.58 BPM"));
  EXPECT_EQ(readFile(folder / "a.mid"), old);
  EXPECT_THAT(daemon.tactus(Arguments{"export", folder / "no/a.csv"}).err, HasSubstr("No such"));
  EXPECT_THAT(daemon.tactus(Arguments{"export", folder / "a.doc"}).err, HasSubstr("--format"));
}

TEST_F(Files, ASongOfFormatOneOpensWithNothingLost) {
  const std::string empty = song();
  const std::string fixture = readFile(kFormatOne);
  const Finished imported = import(fixture);
  ASSERT_EQ(imported.status, 0) << imported.err;
  EXPECT_THAT(imported.err, HasSubstr("warning: cannot open 'loops/break.wav'"));
  // A later release may add fields, but must change or drop none.
  for (const json& change : json::diff(json::parse(fixture)["song"], json::parse(song())["song"])) {
    EXPECT_EQ(change["op"], "add") << change;
  }
  daemon.ask("undo");
  EXPECT_EQ(song(), empty);
}

TEST_F(Files, ASongComesBackExactlyHoweverItWasSaved) {
  import(readFile(kFormatOne));
  daemon.ask("map add 0.1000000000000001 133.33333333333334");
  const std::string saved = exported("song.json");
  const double shaped = number("warp seconds voice 0.3");
  EXPECT_NE(shaped, 0.15);
  import(saved);
  EXPECT_EQ(number("warp seconds voice 0.3"), shaped);

  const std::string western = replaced(saved, "é", "\xE9");
  for (const std::string& bytes :
       {saved, western, utf16(replaced(western, "\n", "\r\n")), "\xEF\xBB\xBF// Mine\n" + saved}) {
    import(R"({"format": 1, "song": {}})");
    EXPECT_EQ(import(bytes).status, 0);
    EXPECT_EQ(song(), saved);
  }
}

TEST_F(Files, SettingsLeftOutOfASongTakeTheirDefaults) {
  import(R"({"format": 1, "song": {"decks": [{"name": "a"}], "click": {"on": true}}})");
  const json result = json::parse(song())["song"];
  EXPECT_EQ(result["decks"][0]["gain"], 1);
  EXPECT_EQ(result["click"]["gain"], 0.5);
}

TEST_F(Files, ASongsKeysAndKeywordsMayBeInAnyLetterCase) {
  import(R"({"FORMAT": 1, "Song": {"MAP": {"initialBpm": 60, "Markers": [
             {"beat": 4, "BPM": 80, "shape": "Linear"}]}}})");
  EXPECT_NEAR(number("map tempo 2"), 70, 1e-9);
}

TEST_F(Files, ANewerOrBrokenSongIsRefusedWithTheCause) {
  const std::string before = song();
  const std::pair<std::string, const char*> cases[] = {
      {R"({"format": 2, "song": {"hologram": null}})", "format 2, which is newer"},
      {R"({"name": "left-pad"})", "not a Tactus song"},
      {"{\"format\": 1,\n\"song\": {", "line 2"},
      {R"({"format": 1, "song": {"map": {"initial_bpm": null}}})", "'initial_bpm' is null"},
      {R"({"format": 1, "song": {"mpa": {}}})", "mpa"},
      {R"({"format": 1, "song": {"map": {}, "MAP": {}}})", "'map' is given twice"},
      {R"({"format": 1, "song": {"lead": "ghost"}})", "ghost"},
      {R"({"format": 1, "song": {"a": )" + std::string(99999, '[') + std::string(99999, ']') + "}}",
       "nests deeper"},
  };
  for (const auto& [text, cause] : cases) EXPECT_THAT(import(text).err, HasSubstr(cause));
  EXPECT_EQ(song(), before);
}

TEST_F(Files, AnAcidChunkGivesALoopItsBeatsAndTheAudioItsLength) {
  writeAcidLoop(3, 90);
  EXPECT_EQ(daemon.tactus("clip load honest loop.wav").err, "");
  EXPECT_DOUBLE_EQ(number("warp seconds honest 3"), 2);

  writeAcidLoop(4, 140);
  EXPECT_THAT(daemon.tactus("clip load wrong loop.wav").err, HasSubstr("warning"));
  EXPECT_DOUBLE_EQ(number("warp seconds wrong 4"), 2);

  daemon.ask("clip load told loop.wav 8");
  EXPECT_DOUBLE_EQ(number("warp seconds told 8"), 2);
}

}  // namespace
}  // namespace tactus::test
