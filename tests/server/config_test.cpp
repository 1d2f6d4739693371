#include "server/config/config.hpp"

#include "server/config/settings.hpp"
#include "tests/server/rig.hpp"

namespace tactus::server {
namespace {

struct Settings : testing::Test {
  Config read(const std::string& toml, std::vector<const char*> flags = {}) {
    const std::string path = folder / "t.toml";
    test::writeFile(path, toml);
    flags.insert(flags.begin(), {"tactusd", "--config", path.c_str()});
    return readConfig(static_cast<int>(flags.size()), flags.data()).value();
  }
  std::string outcome(const std::string& toml, const std::vector<const char*>& flags = {}) {
    return test::outcomeOf([&] { read(toml, flags); });
  }

  test::TempDir folder;
};

TEST_F(Settings, FlagsBeatVariablesWhichBeatTheFile) {
  setenv("TACTUS_PORT", "2", 1);
  setenv("TACTUS_HTTP_PORT", "2", 1);
  const Config config = read("port = 1\nhttp_port = 1\nmedia = 'loops'", {"--port", "3"});
  unsetenv("TACTUS_PORT");
  unsetenv("TACTUS_HTTP_PORT");
  EXPECT_EQ(config.port, 3);
  EXPECT_EQ(config.httpPort, 2);
  EXPECT_EQ(config.media, folder / "loops");
}

TEST_F(Settings, KeysMayBeInAnyLetterCaseButNotInTwo) {
  const Config config = read("PORT = 7\nMedia = 'Loops'\n[[Target]]\nADDRESS = 'a:1'");
  EXPECT_EQ(config.port, 7);
  EXPECT_EQ(config.media, folder / "Loops");
  EXPECT_EQ(config.targets.size(), 1U);
  EXPECT_THAT(outcome("PORT = 1\nport = 2"), HasSubstr("line 2: port: it is given twice"));
}

TEST_F(Settings, AFaultNamesItsLineOrItsFlag) {
  EXPECT_THAT(outcome("port = 1\nprot = 2"), HasSubstr("line 2: prot: unknown key"));
  EXPECT_THAT(outcome("[access]\nedits = 'all'"), HasSubstr("line 2: access.edits: unknown key"));
  EXPECT_THAT(outcome("[[target]]\naddress = 'a:1'\nttl = 2"), HasSubstr("line 3: target.ttl"));
  EXPECT_THAT(outcome("[[target]]\naddress = 'a'"), HasSubstr("HOST:PORT"));
  EXPECT_THAT(outcome("\nport = 70000"), HasSubstr("line 2: port: '70000' is not a number from"));
  EXPECT_THAT(outcome("\n\nport ="), HasSubstr("line 3"));
  EXPECT_THAT(outcome("", {"--audio", "oss"}), HasSubstr("--audio: 'oss' is not one of"));
  EXPECT_THAT(outcome("", {"--listen", "stage"}), HasSubstr("--listen"));
  EXPECT_THAT(outcome("", {"--wat"}), HasSubstr("--wat"));
}

TEST_F(Settings, TheExampleHoldsEverySettingAndIsValidWithAllOfThemOn) {
  const std::string example = test::readFile(test::sourcePath("config/tactusd.toml"));
  for (const Setting& setting : settings()) {
    const std::string key = setting.key;
    EXPECT_THAT(example, HasSubstr("\n#" + key.substr(key.find('.') + 1) + " = "));
  }
  std::string uncommented;
  std::istringstream lines(example);
  for (std::string line; std::getline(lines, line);) {
    const bool setting = line.starts_with('#') && line.size() > 1 && line[1] != ' ';
    uncommented += line.substr(setting ? 1 : 0) + "\n";
  }
  const Config config = read(uncommented);
  EXPECT_EQ(config.port, Config().port);
  EXPECT_EQ(config.targets.size(), 1U);
}

TEST_F(Settings, LoopbackIsServedBesideAHostAddressButNotBesideAWildcard) {
  const auto served = [&](const char* listen) {
    std::string all;
    for (const Endpoint& each : read("", {"--listen", listen}).endpoints(1)) {
      if (!each.address.isV6()) all += each.toString() + " ";
    }
    return all;
  };
  EXPECT_EQ(served("203.0.113.5"), "127.0.0.1:1 203.0.113.5:1 ");
  EXPECT_EQ(served("0.0.0.0"), "0.0.0.0:1 ");
  EXPECT_EQ(served("127.0.0.2"), "127.0.0.2:1 ");
}

}  // namespace
}  // namespace tactus::server
