#include "tests/bench/load/bare_fan_out.hpp"

#include <boost/asio/post.hpp>
#include <boost/asio/write.hpp>

namespace tactus::test {

namespace asio = boost::asio;

BareFanOut::BareFanOut(Crowd& crowd, int followers, int subscribers) {
  const auto host = asio::ip::address_v4::loopback();
  asio::ip::tcp::acceptor acceptor(io_, {host, 0});
  for (int i = 0; i < followers; ++i) {
    crowd.addFollower(Endpoint::fromSockaddr(acceptor.local_endpoint().data()));
    followers_.emplace_back(acceptor.accept()).set_option(asio::ip::tcp::no_delay(true));
  }
  for (int i = 0; i < subscribers; ++i) subscribers_.emplace_back(host, crowd.addSubscriber().port);
  thread_ = std::jthread([this] { io_.run(); });
}

void BareFanOut::send(const WireChange& change) {
  asio::post(io_, [this, &change] {
    for (auto& follower : followers_) {
      asio::async_write(follower, asio::buffer(change.frame), [](auto&&...) {});
    }
    for (const auto& subscriber : subscribers_) {
      for (const std::string& packet : change.packets)
        udp_.send_to(asio::buffer(packet), subscriber);
    }
  });
}

}  // namespace tactus::test
