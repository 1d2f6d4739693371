#include <gmock/gmock.h>
#include <tactus/tactus.pb.h>

#include "proto/framing.hpp"
#include "proto/osc.hpp"
#include "tests/support/osc_client.hpp"
#include "tests/support/refusal.hpp"

namespace tactus::proto {
namespace {

using std::string_literals::operator""s;

std::string outcomeOfPacket(const std::string& bytes) {
  return test::outcomeOf([&] { osc::decode(bytes); });
}

TEST(Frames, AreFoundHoweverTheStreamIsCut) {
  pb::Hello hello;
  hello.set_name(std::string(300, 'x'));
  FrameReader reader;
  int found = 0;
  for (const char byte : frame(hello) + frame(hello)) {
    reader.append({&byte, 1});
    if (const auto bytes = reader.next()) found += *bytes == hello.SerializeAsString();
  }
  EXPECT_EQ(found, 2);
}

TEST(Frames, ALengthPastTheLimitIsRefusedBeforeItsBodyComes) {
  FrameReader reader;
  reader.append("\x81\x80\x80\x10");
  EXPECT_THAT(test::outcomeOf([&] { reader.next(); }), testing::HasSubstr("32 MiB"));
}

TEST(Osc, BundlesNestEightDeepAndNoDeeper) {
  std::string packet = osc::encode({"/tactus/status", {}});
  for (int depth = 0; depth < 8; ++depth) packet = test::bundleOf({packet});
  EXPECT_EQ(osc::decode(packet).messages.size(), 1U);
  EXPECT_THAT(outcomeOfPacket(test::bundleOf({packet})), testing::StartsWith("range"));
}

TEST(Osc, APacketCutShortAnywhereIsRefusedWhole) {
  const std::string first = osc::encode({"/a", {1.0, "text"}}, osc::Precision::kDouble);
  const std::string whole = test::bundleOf({first, first});
  for (std::size_t length = whole.size() - first.size() - 3; length < whole.size(); ++length) {
    EXPECT_THAT(outcomeOfPacket(whole.substr(0, length)), testing::StartsWith("invalid")) << length;
  }
}

TEST(Osc, WhatLibloWouldReadPastTheEndOfIsRefusedFirst) {
  EXPECT_THAT(outcomeOfPacket("/a\0\0,b\0\0"s), testing::HasSubstr("OSC type 'b'"));
  EXPECT_THAT(outcomeOfPacket(test::bundleOf({""})), testing::StartsWith("invalid"));
  EXPECT_THAT(outcomeOfPacket(""), testing::StartsWith("invalid"));
}

TEST(Osc, ATimetagSurvivesTheTrip) {
  const auto time = std::chrono::system_clock::now() + std::chrono::seconds(90);
  const auto packet = osc::decode(osc::encode({"/a", {}}, osc::Precision::kFloat, time));
  EXPECT_LT(std::chrono::abs(packet.time.value_or(osc::WallTime()) - time),
            std::chrono::microseconds(1));
}

TEST(Osc, LongTextIsCutToFitOnePacket) {
  const std::string packet = osc::encode({"/a", {"short", std::string(5000, 'x')}});
  EXPECT_LE(packet.size(), kMaxPacketBytes);
  EXPECT_EQ(osc::decode(packet).messages.at(0).arguments.at(0), Atom("short"));
}

}  // namespace
}  // namespace tactus::proto
