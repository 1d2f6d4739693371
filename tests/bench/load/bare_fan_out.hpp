#pragma once

#include <thread>
#include <utility>
#include <vector>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ip/udp.hpp>

#include "tests/bench/load/crowd.hpp"

namespace tactus::test {

/// The least that a server can do: one Asio thread that writes given bytes to a crowd.
class BareFanOut {
 public:
  BareFanOut(Crowd& crowd, int followers, int subscribers);
  ~BareFanOut() { io_.stop(); }

  /// Returns at once. `change` must stay until it has arrived.
  void send(const WireChange& change);

 private:
  boost::asio::io_context io_{1};
  boost::asio::executor_work_guard<boost::asio::io_context::executor_type> busy_{
      io_.get_executor()};
  std::vector<boost::asio::ip::tcp::socket> followers_;
  boost::asio::ip::udp::socket udp_{io_, boost::asio::ip::udp::v4()};
  std::vector<boost::asio::ip::udp::endpoint> subscribers_;
  std::jthread thread_;
};

}  // namespace tactus::test
