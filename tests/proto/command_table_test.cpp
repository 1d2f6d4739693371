#include "proto/command_table.hpp"

#include <cmath>

#include <gmock/gmock.h>

#include "proto/rows.hpp"
#include "tests/support/refusal.hpp"

namespace tactus::proto {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

pb::Command commandAt(const std::string& address, const Atoms& atoms) {
  return makeCommand(specAt("/tactus/" + address), atoms);
}

std::string outcomeAt(const std::string& address, const Atoms& atoms) {
  return test::outcomeOf([&] { commandAt(address, atoms); });
}

TEST(Arguments, ANumberMayComeAsAnyTypeOrAsText) {
  for (const Atom& number : Atoms{std::int64_t{120}, 120.0F, 120.0, "120", "+1.2e2"}) {
    EXPECT_EQ(commandAt("tempo/set", {number}).tempo_set().bpm(), 120);
  }
}

TEST(Arguments, AFloat32MeansItsShortestDecimal) {
  EXPECT_EQ(commandAt("tempo/set", {120.1F}).tempo_set().bpm(), 120.1);
}

TEST(Arguments, OnlyAWholeFloatServesAsAnInteger) {
  EXPECT_EQ(commandAt("map/meter", {1.0F, 3.0F, 4.0}).map_meter().numerator(), 3);
  EXPECT_THAT(outcomeAt("map/meter", {1.0F, 3.5F, 4.0}), HasSubstr("NUMERATOR must be a whole"));
  EXPECT_THAT(outcomeAt("map/meter", {1.0F, 1e12, 4.0}), StartsWith("range"));
}

TEST(Arguments, WhatIsNotAFiniteNumberIsRefusedWithTheUsage) {
  for (const Atom& bad : Atoms{NAN, HUGE_VAL, "nan", "inf", "12x", "", "0x10", "1e999", "+-1"}) {
    EXPECT_THAT(outcomeAt("tempo/set", {bad}), HasSubstr("usage: tempo set BPM [QUANTUM]"));
  }
}

TEST(Arguments, TooFewAndTooManyAreNamed) {
  EXPECT_THAT(outcomeAt("map/add", {16.0}), HasSubstr("BPM is missing"));
  EXPECT_THAT(outcomeAt("status", {"now"}), HasSubstr("'now' is one argument too many"));
}

TEST(Arguments, ANameMustBeUtf8AndMayBeANumber) {
  EXPECT_EQ(commandAt("clip/add", {808.0F}).clip_add().name(), "808");
  for (const char* bad : {"\xff", "\xc0\x80", "\xed\xa0\x80", "a\xe2\x82"}) {
    EXPECT_THAT(outcomeAt("clip/add", {bad}), HasSubstr("must be UTF-8"));
  }
}

TEST(CommandTable, AnUnknownCommandListsItsNeighbours) {
  EXPECT_THAT(outcomeAt("tempo/sett", {}), HasSubstr("try tempo set, tempo ramp"));
  EXPECT_THAT(outcomeAt("*/play", {}), StartsWith("unknown"));
}

TEST(CommandTable, EveryCommandIsExplainedAndNamesARealResult) {
  for (const CommandSpec& spec : commandTable()) {
    EXPECT_THAT(spec.info->help(), testing::EndsWith(".")) << spec.words();
    EXPECT_EQ(spec.result() == nullptr, spec.info->result().empty()) << spec.words();
    EXPECT_EQ(&specAt(spec.address), &spec);
  }
}

TEST(Rows, NumbersKeepEveryDigitAndNoMore) {
  EXPECT_EQ(toText(0.1 + 0.2), "0.30000000000000004");
  EXPECT_EQ(toText(1e9), "1000000000");
  EXPECT_EQ(toText(1e-300), "1e-300");
}

}  // namespace
}  // namespace tactus::proto
