#pragma once

#include "proto/net/host_clock.hpp"
#include "server/runtime/scheduler.hpp"

namespace boost::asio {
class io_context;
}

namespace tactus::server {

/// A Scheduler on Boost.Asio, which this header keeps from those who need no more than that.
class EventLoop final : public Scheduler {
 public:
  /// `workers` is how many threads serve offload(); with none it must not be called.
  EventLoop(HostClock clock, int workers);
  ~EventLoop() override;

  ServerTime now() const override { return ServerTime(clock_.now()); }
  void post(Task task) override;
  void offload(Task task) override;
  std::unique_ptr<Alarm> makeAlarm(Task task) override;

  /// Runs `task` whenever `fd` has something to read, so it may leave some for next time.
  void watch(int fd, Task task);
  /// Makes SIGTERM and SIGINT end run().
  void stopOnSignals();

  /// Until stop(). A task that throws is logged, and the loop goes on.
  void run();
  /// From any thread.
  void stop();
  /// Drops the offloaded work that has not begun, and waits for the rest.
  void joinWorkers();

  boost::asio::io_context& context();

 private:
  struct Parts;
  HostClock clock_;
  std::unique_ptr<Parts> parts_;
};

}  // namespace tactus::server
