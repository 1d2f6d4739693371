#include <thread>

#include <gmock/gmock.h>
#include <poll.h>
#include <tactus/error.hpp>

#include "proto/net/udp_socket.hpp"

namespace tactus {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;
using testing::ThrowsMessage;

Address address(std::string_view text) { return Address::parse(text).value_or(Address()); }

void awaitWake(const UdpSocket& socket) {
  pollfd waiting{socket.fd(), POLLIN, 0};
  ASSERT_EQ(poll(&waiting, 1, 30'000), 1);
}

UdpPacket awaitPacket(UdpSocket& socket) {
  awaitWake(socket);
  return socket.receive().value_or(UdpPacket());
}

TEST(Address, ReadsBackWhatItPrints) {
  for (const char* text : {"10.1.2.3", "::1", "2001:db8::7", "fe80::1%1"}) {
    EXPECT_EQ(address(text).toString(), text);
  }
}

TEST(Address, HoldsMappedIpv4AsIpv4) { EXPECT_EQ(address("::ffff:10.0.0.1"), address("10.0.0.1")); }

TEST(Address, TakesOnlyWholeNumericForms) {
  for (const char* text : {"", "localhost", "10.1", "1.2.3.256", ":::1"}) {
    EXPECT_FALSE(Address::parse(text)) << text;
  }
}

TEST(Address, KnowsLoopbackAndMulticast) {
  EXPECT_TRUE(address("127.9.9.9").isLoopback() && address("::1").isLoopback());
  EXPECT_TRUE(address("239.1.1.1").isMulticast() && address("ff02::1").isMulticast());
  EXPECT_FALSE(address("10.0.0.1").isLoopback() || address("240.0.0.1").isMulticast());
}

TEST(HostPort, FillsInTheDefaultPort) {
  EXPECT_EQ(HostPort::parse("stage", 7).toString(), "stage:7");
  EXPECT_EQ(HostPort::parse("stage:80", 7).toString(), "stage:80");
  EXPECT_EQ(HostPort::parse("::1", 7).toString(), "[::1]:7");
  EXPECT_EQ(HostPort::parse("[::1]", 7).toString(), "[::1]:7");
  EXPECT_EQ(HostPort::parse("[::1]:80", 7).resolve().front().toString(), "[::1]:80");
}

TEST(HostPort, RefusesMalformedText) {
  for (const char* text : {"", ":80", "a:", "a:0", "a:65536", "a:8x", "[::1", "[::1]80", "a:b:c"}) {
    EXPECT_THROW(HostPort::parse(text, 7), Error) << text;
  }
}

TEST(HostClock, HasOneIdForEachOrigin) {
  EXPECT_EQ(HostClock().id(), HostClock().id());
  EXPECT_NE(HostClock().id(), HostClock(ClockKind::kTai).id());
}

TEST(UdpSocket, KnowsWhenAPacketArrivedHoweverLateItIsRead) {
  for (const HostClock clock : {HostClock(), HostClock(ClockKind::kTai)}) {
    UdpSocket socket({address("127.0.0.1"), 0}, clock);
    std::this_thread::sleep_for(200ms);  // The kernel turns timestamps on in the background.
    const Nanoseconds before = clock.now();
    socket.send("probe", socket.local());
    awaitWake(socket);
    const Nanoseconds after = clock.now();
    std::this_thread::sleep_for(50ms);
    const UdpPacket packet = awaitPacket(socket);
    EXPECT_EQ(packet.bytes, "probe");
    EXPECT_GE(packet.arrival, before - 2us);
    EXPECT_LE(packet.arrival, after + 1ms);
    EXPECT_FALSE(socket.receive());
  }
}

TEST(UdpSocket, RepliesFromTheAddressThatWasAsked) {
  UdpSocket server({Address(), 0});
  UdpSocket client({address("127.0.0.1"), 0});
  const Endpoint asked{address("127.0.0.5"), server.local().port};
  client.send("question", asked);
  const UdpPacket question = awaitPacket(server);
  server.send("answer", question.from, question.to);
  EXPECT_EQ(awaitPacket(client).from, asked);
}

TEST(UdpSocket, ReportsAClosedPortWithoutLosingTheNextPacket) {
  UdpSocket socket({address("127.0.0.1"), 0});
  UdpSocket listener({address("127.0.0.1"), 0});
  const Endpoint closed = UdpSocket({address("127.0.0.1"), 0}).local();
  socket.reportClosedPorts();
  socket.send("lost", closed);
  awaitWake(socket);
  EXPECT_TRUE(socket.send("kept", listener.local()));
  EXPECT_EQ(awaitPacket(listener).bytes, "kept");
  EXPECT_EQ(socket.nextClosedPort(), closed);
  EXPECT_FALSE(socket.nextClosedPort());
}

TEST(UdpSocket, NamesABusyPortAndAMissingInterface) {
  UdpSocket first({address("127.0.0.1"), 0});
  EXPECT_THAT([&] { UdpSocket{first.local()}; },
              ThrowsMessage<Error>(HasSubstr(first.local().toString())));
  EXPECT_THAT([&] { first.setMulticast(1, "nowhere0"); },
              ThrowsMessage<Error>(HasSubstr("nowhere0")));
  EXPECT_THROW(first.setMulticast(256, ""), Error);
}

}  // namespace
}  // namespace tactus
