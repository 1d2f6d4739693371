#pragma once

#include <deque>
#include <iterator>
#include <list>
#include <mutex>
#include <sstream>

#include <gmock/gmock.h>

#include "proto/rows.hpp"
#include "proto/song_codec.hpp"
#include "server/commands/commands.hpp"
#include "server/core/dispatcher.hpp"
#include "tests/support/files.hpp"
#include "tests/support/refusal.hpp"

namespace tactus::server {

using namespace std::chrono_literals;
using testing::HasSubstr;
using testing::StartsWith;

/// Time passes, and slow work is done, only when a test says so.
class FakeScheduler final : public Scheduler {
 public:
  ServerTime now() const override { return now_; }
  void post(Task task) override {
    const std::scoped_lock lock(mutex_);
    posted_.push_back(std::move(task));
  }
  void offload(Task task) override { slow_.push_back(std::move(task)); }
  std::unique_ptr<Alarm> makeAlarm(Task task) override {
    auto alarm = std::make_unique<FakeAlarm>();
    alarm->slot->task = std::move(task);
    alarms_.push_back(alarm->slot);
    return alarm;
  }

  /// Runs all that is posted or offloaded.
  void work() {
    while (const Task task = next()) task();
  }

  void advance(Nanoseconds by) {
    const ServerTime end = now() + by;
    for (;;) {
      std::shared_ptr<Slot> first;
      for (const auto& slot : alarms_) {
        if (slot->time <= end && (!first || slot->time < first->time)) first = slot;
      }
      if (!first) break;
      now_ = std::max(now(), std::exchange(first->time, ServerTime::max()));
      first->task();
    }
    now_ = end;
  }

 private:
  struct Slot {
    Task task;
    ServerTime time = ServerTime::max();
  };
  struct FakeAlarm final : Alarm {
    std::shared_ptr<Slot> slot = std::make_shared<Slot>();
    ~FakeAlarm() override { cancel(); }
    void set(ServerTime time) override { slot->time = time; }
    void cancel() override { slot->time = ServerTime::max(); }
  };

  Task next() {
    const std::scoped_lock lock(mutex_);
    auto& queue = posted_.empty() ? slow_ : posted_;
    if (queue.empty()) return nullptr;
    Task task = std::move(queue.front());
    queue.pop_front();
    return task;
  }

  std::atomic<ServerTime> now_{ServerTime(1000s)};
  std::mutex mutex_;
  std::deque<Task> posted_;
  std::deque<Task> slow_;
  std::vector<std::shared_ptr<Slot>> alarms_;
};

inline Sender senderAt(std::uint16_t port, std::uint64_t clientId = 0) {
  return {{Address::parse("127.0.0.1").value(), port}, Right::kEdit, clientId};
}

/// Command lines, with semicolons between.
inline pb::Request requestOf(const std::string& lines, std::uint64_t id = 0) {
  pb::Request request;
  request.set_id(id);
  std::istringstream stream(lines);
  for (std::string line; std::getline(stream, line, ';');) {
    std::istringstream words(line);
    *request.add_commands() =
        proto::parseWords(std::vector<std::string>(std::istream_iterator<std::string>(words), {}));
  }
  return request;
}

/// The daemon without its sockets, and a replica that takes every update.
struct Rig {
  explicit Rig(FakeScheduler& scheduler, Journal* journal = nullptr, State state = State())
      : time(scheduler), conductor(scheduler, std::move(state), 1, journal) {
    addCommands(handlers, media, followers);
    conductor.onPublish([this](const Published& published) {
      EXPECT_EQ(replica.apply(*published->update), proto::Replica::Outcome::kApplied);
    });
  }

  /// Reads "waiting" until it is answered; then the last result's rows, or "code: text".
  const std::string& submit(pb::Request request, const Sender& sender = senderAt(1)) {
    std::string& outcome = outcomes.emplace_back("waiting");
    dispatcher.submit(sender, std::move(request), [&outcome](const pb::Reply& reply) {
      outcome = reply.has_refusal() ? reply.refusal().code() + ": " + reply.refusal().text() : "";
      if (reply.results().empty()) return;
      for (const proto::Atoms& row : proto::rowsOf(*reply.results().rbegin())) {
        for (const auto& atom : row) outcome += (outcome.empty() ? "" : " ") + proto::toText(atom);
      }
    });
    return outcome;
  }

  std::string ask(const std::string& lines, const Sender& sender = senderAt(1)) {
    const std::string& outcome = submit(requestOf(lines), sender);
    time.work();
    return outcome;
  }

  const Song& song() const { return conductor.state().song; }
  std::string songBytes() const { return proto::encode(song()).SerializeAsString(); }
  Position position() const {
    return conductor.state().transport.timeline().positionAt(time.now());
  }

  FakeScheduler& time;
  std::list<std::string> outcomes;
  MediaFolder media{test::loopPath("")};
  Followers followers;
  Metrics metrics;
  Handlers handlers;
  Conductor conductor;
  Dispatcher dispatcher{time, conductor, handlers, metrics};
  proto::Replica replica = proto::Replica::from(conductor.published()->replica.snapshot());
};

}  // namespace tactus::server
