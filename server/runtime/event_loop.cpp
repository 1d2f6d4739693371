#include "server/runtime/event_loop.hpp"

#include <list>
#include <optional>
#include <utility>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/thread_pool.hpp>

#include "server/runtime/log.hpp"

namespace tactus::server {
namespace {

namespace asio = boost::asio;

class TimerAlarm final : public Alarm {
 public:
  TimerAlarm(EventLoop& loop, Task task)
      : loop_(loop), timer_(loop.context()), task_(std::move(task)) {}

  void set(ServerTime time) override {
    // Cancelling a timer that has already expired does nothing, so each wait holds a ticket.
    ticket_ = std::make_shared<bool>();
    timer_.expires_after(time - loop_.now());
    timer_.async_wait([this, ticket = std::weak_ptr(ticket_)](auto) {
      if (!ticket.expired()) task_();
    });
  }

  void cancel() override {
    ticket_.reset();
    timer_.cancel();
  }

 private:
  EventLoop& loop_;
  asio::steady_timer timer_;
  Task task_;
  std::shared_ptr<bool> ticket_;
};

struct Watch {
  asio::posix::stream_descriptor descriptor;
  Task task;

  void wait() {
    descriptor.async_wait(asio::posix::descriptor_base::wait_read, [this](auto fault) {
      if (fault) return;
      wait();
      task();
    });
  }
};

}  // namespace

struct EventLoop::Parts {
  asio::io_context context{1};
  std::optional<asio::thread_pool> workers;
  std::optional<asio::signal_set> signals;
  std::list<Watch> watches;
};

EventLoop::EventLoop(HostClock clock, int workers)
    : clock_(clock), parts_(std::make_unique<Parts>()) {
  if (workers > 0) parts_->workers.emplace(workers);
}

EventLoop::~EventLoop() = default;

void EventLoop::post(Task task) { asio::post(parts_->context, std::move(task)); }

void EventLoop::offload(Task task) { asio::post(parts_->workers.value(), std::move(task)); }

std::unique_ptr<Alarm> EventLoop::makeAlarm(Task task) {
  return std::make_unique<TimerAlarm>(*this, std::move(task));
}

void EventLoop::watch(int fd, Task task) {
  parts_->watches.push_back({{parts_->context, dup(fd)}, std::move(task)});
  parts_->watches.back().wait();
}

void EventLoop::stopOnSignals() {
  parts_->signals.emplace(parts_->context, SIGTERM, SIGINT);
  parts_->signals->async_wait([this](auto, int) { stop(); });
}

void EventLoop::run() {
  const auto evenWhenIdle = asio::make_work_guard(parts_->context);
  while (!parts_->context.stopped()) {
    try {
      parts_->context.run();
    } catch (const std::exception& fault) {
      log::error(std::string("internal fault: ") + fault.what());
    }
  }
}

void EventLoop::stop() { parts_->context.stop(); }

void EventLoop::joinWorkers() {
  if (!parts_->workers) return;
  parts_->workers->stop();
  parts_->workers->join();
}

asio::io_context& EventLoop::context() { return parts_->context; }

}  // namespace tactus::server
