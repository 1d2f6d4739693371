#include "lib/formats/text.hpp"

#include <gmock/gmock.h>

#include "tests/lib/formats/fixtures.hpp"
#include "tests/support/files.hpp"

namespace tactus {
namespace {

using namespace std::string_literals;
using test::refusalOf;
using testing::HasSubstr;

TEST(Text, EveryUnicodeEncodingGivesTheSameText) {
  for (const std::string& bytes :
       {"ab\xC3\xA9"s, "\xEF\xBB\xBF\x61\x62\xC3\xA9"s, "\xFF\xFE\x61\0b\0\xE9\0"s,
        "\xFE\xFF\0a\0b\0\xE9"s, "a\0b\0\xE9\0"s, "\0a\0b\0\xE9"s,
        "\xFF\xFE\0\0a\0\0\0b\0\0\0\xE9\0\0\0"s, "\0\0\0a\0\0\0b\0\0\0\xE9"s}) {
    const Text text = decodeText(bytes);
    EXPECT_EQ(text.utf8, "abé");
    EXPECT_EQ(text.warning, "");
  }
}

TEST(Text, EveryLineEndBecomesALineFeed) {
  EXPECT_EQ(decodeText("a\r\nb\rc\n\r\nd\r").utf8, "a\nb\nc\n\nd\n");
}

TEST(Text, ACodeFenceAroundItAllIsDropped) {
  EXPECT_EQ(decodeText("```toml\r\nport = 1\r\n```\r\n").utf8, "\nport = 1\n");
  EXPECT_EQ(decodeText("```\na\n```\nb").utf8, "```\na\n```\nb");
}

TEST(Text, AGuessedCodePageComesWithAWarningThatNamesTheLine) {
  const Text text = decodeText("ü\r\ncaf\xE9 \x80 \x81");
  EXPECT_EQ(text.utf8, "ü\ncafé € \uFFFD");
  EXPECT_THAT(text.warning, HasSubstr("line 2 is not UTF-8"));
}

TEST(Text, OverlongFormsAndSurrogatesAreNotUtf8) {
  for (const char* bytes : {"\xC0\xAF", "\xE0\x80\xAF", "\xED\xA0\x80", "\xF4\x90\x80\x80"}) {
    EXPECT_NE(decodeText(bytes).warning, "");
  }
}

TEST(Text, ANamedCodePageIsUsedWithoutAWarning) {
  const Text text = decodeText("\xD2\xE5\xEC\xEF", "cp1251");
  EXPECT_EQ(text.utf8, "Темп");
  EXPECT_EQ(text.warning, "");
  EXPECT_THAT(refusalOf([] { decodeText("\xD2", "klingon"); }), HasSubstr("'klingon'"));
}

TEST(Text, Utf16CutInsideACharacterIsRefusedWithTheOffset) {
  EXPECT_THAT(refusalOf([] { decodeText("\xFF\xFE\x61\0b"s); }), HasSubstr("offset 4"));
}

TEST(Text, AFileIsReadUpToItsLimitAndNoFurther) {
  const test::TempDir folder;
  test::writeFile(folder / "five", "12345");
  EXPECT_EQ(readText(folder / "five", 5).utf8, "12345");
  EXPECT_THAT(refusalOf([&] { readBytes(folder / "five", 4); }), HasSubstr("limit of 4 bytes"));
  EXPECT_THAT(refusalOf([] { readBytes("/dev/zero", kMebibyte); }), HasSubstr("limit of 1 MiB"));
}

TEST(Text, AnUnreadableFileIsRefusedWithItsNameAndTheCause) {
  const test::TempDir folder;
  EXPECT_THAT(refusalOf([&] { readText(folder / "gone", 1); }), HasSubstr("gone: No such file"));
  EXPECT_THAT(refusalOf([&] { readText(folder.path(), 1); }), HasSubstr("Is a directory"));
}

}  // namespace
}  // namespace tactus
