#include "server/access/access.hpp"

#include <sys/stat.h>

#include "server/access/refusal_limiter.hpp"
#include "tests/server/rig.hpp"

namespace tactus::server {
namespace {

Address host(const std::string& text) { return Address::parse(text).value(); }

TEST(Network, HoldsExactlyTheHostsThatShareItsPrefix) {
  const Network block = Network::parse("198.51.100.64/26");
  EXPECT_TRUE(block.contains(host("198.51.100.127")));
  EXPECT_FALSE(block.contains(host("198.51.100.128")));
  EXPECT_FALSE(block.contains(host("199.51.100.64")));
  EXPECT_TRUE(block.contains(host("::ffff:198.51.100.65")));
  EXPECT_FALSE(Network::parse("::/0").contains(host("198.51.100.1")));
  EXPECT_TRUE(Network::parse("2001:db8::/33").contains(host("2001:db8:7fff::1")));
  for (const char* bad : {"1.2.3.4/33", "1.2.3.4/", "1.2.3/8", "stage", "1.2.3.4/-1"}) {
    EXPECT_THAT(test::outcomeOf([&] { Network::parse(bad); }), StartsWith("invalid")) << bad;
  }
}

TEST(Access, ByDefaultLoopbackEditsAndADistantHostMayDoNothing) {
  const Access access({});
  EXPECT_EQ(access.rightOf(host("::1")), Right::kEdit);
  EXPECT_EQ(access.rightOf(host("203.0.113.9"), "a guess"), Right::kNone);
}

TEST(Access, ListsNarrowAndTheTokenWidens) {
  const Access access({HostList::parse({"203.0.113.0/24"}), HostList::parse({"none"}), "secret"});
  EXPECT_EQ(access.rightOf(host("127.0.0.1")), Right::kNone);
  EXPECT_EQ(access.rightOf(host("203.0.113.9")), Right::kFollow);
  EXPECT_EQ(access.rightOf(host("198.51.100.1"), "secret"), Right::kEdit);
  EXPECT_THAT(test::outcomeOf([&] { access.rightOf(host("::1"), "secre"); }), StartsWith("denied"));
}

TEST(RefusalLimiter, AllowsOneAHostAndAFewInAllEachSecond) {
  RefusalLimiter limiter(1);
  int allowed = 0;
  for (int packet = 0; packet < 400; ++packet) {
    allowed +=
        limiter.allows(host("203.0.113." + std::to_string(packet / 2)), ServerTime(1ms * packet));
  }
  EXPECT_EQ(allowed, 16);
  EXPECT_TRUE(limiter.allows(host("203.0.113.0"), ServerTime(1s)));
  EXPECT_FALSE(limiter.allows(host("203.0.113.0"), ServerTime(1s)));
}

TEST(MediaFolder, NothingLeadsOutOfIt) {
  namespace fs = std::filesystem;
  const test::TempDir top;
  fs::create_directories(top / "media/sub");
  fs::create_directories(top / "media-2");
  test::writeFile(top / "media-2/out.wav", "out");
  test::writeFile(top / "media/sub/in.wav", "in");
  fs::create_symlink(top / "media-2/out.wav", top / "media/file-link");
  fs::create_directory_symlink("../media-2", top / "media/folder-link");
  fs::create_symlink(top / "media/sub/in.wav", top / "media/inner-link");
  fs::create_symlink("loop", top / "media/loop");
  mkfifo((top / "media/pipe").c_str(), 0600);
  const MediaFolder media(top / "media");

  for (const char* name : {"sub/in.wav", "./sub/../sub/in.wav", "inner-link"}) {
    EXPECT_EQ(media.open(name).size(), 2U) << name;
  }
  for (const std::string& name : std::vector<std::string>{
           "../media-2/out.wav", "sub/../../media-2/out.wav", top / "media-2/out.wav", "file-link",
           "folder-link/out.wav", "folder-link/missing.wav"}) {
    EXPECT_THAT(test::outcomeOf([&] { media.open(name); }), StartsWith("denied")) << name;
  }
  for (const char* name : {"", "sub", "pipe", "loop", "missing/../file-link"}) {
    EXPECT_NE(test::outcomeOf([&] { media.open(name); }), "accepted") << name;
  }
}

}  // namespace
}  // namespace tactus::server
