#include "lib/midi/clock_output.hpp"

#include <utility>

#include <pthread.h>

namespace tactus::midi {
namespace {

/// The server's clock is not quite ours, so a long wait is taken in parts.
constexpr std::chrono::milliseconds kLongestSleep{500};

/// Where that is not allowed, the pulses only jitter more.
void askForRealTimePriority() {
  sched_param priority{};
  priority.sched_priority = sched_get_priority_min(SCHED_FIFO);
  pthread_setschedparam(pthread_self(), SCHED_FIFO, &priority);
}

}  // namespace

ClockOutput::ClockOutput(ClockSequence::Send send, std::function<ServerTime()> now,
                         Nanoseconds latency)
    : send_(std::move(send)),
      now_(std::move(now)),
      latency_(latency),
      thread_([this](const std::stop_token& ending) { run(ending); }) {}

void ClockOutput::update(const Timeline& timeline) {
  const std::scoped_lock lock(mutex_);
  fresh_ = timeline;
  changed_.notify_one();
}

void ClockOutput::run(const std::stop_token& ending) {
  askForRealTimePriority();
  Timeline timeline;
  std::optional<ClockSequence> sequence;
  Nanoseconds sleep = kLongestSleep;
  while (!ending.stop_requested()) {
    {
      std::unique_lock lock(mutex_);
      changed_.wait_for(lock, ending, sleep, [this] { return fresh_.has_value(); });
      if (auto fresh = std::exchange(fresh_, std::nullopt)) {
        timeline = std::move(*fresh);
        if (!sequence) sequence.emplace(now_());
      }
    }
    if (!sequence) continue;
    const auto wake = sequence->advance(timeline, now_() + latency_, send_);
    sleep = wake ? std::min<Nanoseconds>(*wake - latency_ - now_(), kLongestSleep) : kLongestSleep;
  }
  if (sequence) sequence->stop(send_);
}

}  // namespace tactus::midi
