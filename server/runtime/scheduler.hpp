#pragma once

#include <functional>
#include <memory>

#include <tactus/units.hpp>

namespace tactus::server {

using Task = std::function<void()>;

/// Runs its task once at the time last set. It is called off when it goes.
class Alarm {
 public:
  virtual ~Alarm() = default;
  virtual void set(ServerTime time) = 0;
  virtual void cancel() = 0;
};

/// One thread's time and its queue of work. Tests put a fake one in its place.
class Scheduler {
 public:
  virtual ~Scheduler() = default;

  /// These three may be called from any thread.
  virtual ServerTime now() const = 0;
  virtual void post(Task task) = 0;
  /// Runs slow work on another thread.
  virtual void offload(Task task) = 0;

  virtual std::unique_ptr<Alarm> makeAlarm(Task task) = 0;
};

}  // namespace tactus::server
