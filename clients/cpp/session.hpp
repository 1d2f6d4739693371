#pragma once

// The inside of the client library, for the programs of this project. Others use
// <tactus/client.hpp>.

#include <cstdint>
#include <functional>
#include <future>
#include <memory>
#include <optional>
#include <string>

#include <tactus/error.hpp>
#include <tactus/timeline.hpp>

#include "clients/cpp/published.hpp"
#include "lib/clock/clock_mapping.hpp"
#include "lib/clock/clock_quality.hpp"
#include "lib/song/song.hpp"

namespace tactus {

namespace pb {
class Reply;
class Request;
class Update;
}  // namespace pb

/// The daemon's song and timeline at one revision.
///
/// Server times here and in Session's clock mapping lie on one unbroken axis. If the daemon comes
/// back on another clock its times are shifted onto that axis, so any state suits any mapping.
struct FollowedState {
  Song song;
  Timeline timeline;
  std::uint64_t revision = 0;
  ServerTime effective;  ///< When `song` is first heard. For a snapshot, when it came.
};

/// All that a session knows at one instant.
struct SessionView {
  /// Null until there is both a snapshot and a lock; from then on never. Do not copy the pointer on
  /// an audio thread.
  std::shared_ptr<const FollowedState> state;
  ClockMapping mapping;  ///< Meaningful once there is a state. It jumps only to lock afresh.
  ClockQuality quality;
  bool connected = false;
};

struct SessionOptions {
  std::string server = "localhost";  ///< HOST[:PORT]
  std::string token{};
  std::string name{};  ///< Shown by `tactus followers`.
  /// If the daemon runs on TAI, read this host's TAI clock for as long as probes agree with it.
  bool trustTai = true;
  /// Runs now() this much fast, to try out the drift estimator.
  double skewPpm = 0;
};

/// These run on the session's thread, and should return soon. Any may be empty.
struct SessionListener {
  /// Each new state, in order. `update` is what led to it, or null for a snapshot.
  std::function<void(const std::shared_ptr<const FollowedState>&, const pb::Update* update)>
      onState;
  /// A sentence for the user: connected, connection lost, refused, clocks disagree.
  std::function<void(const std::string& text, bool isWarning)> onNotice;
  /// After anything in view() has changed.
  std::function<void(const SessionView&)> onView;
};

/// Follows a daemon on a thread of its own: connects, reconnects, and keeps the replica and the
/// clock. Every method is thread-safe.
class Session {
 public:
  static constexpr Nanoseconds kDefaultTimeout = std::chrono::seconds(30);

  /// Returns at once. Throws Error only for malformed options.
  Session(const SessionOptions& options, SessionListener listener);
  ~Session();

  /// The follower's clock: steady_clock, unless it is skewed. Real-time safe.
  LocalTime now() const noexcept;
  /// What it reads when steady_clock reads `monotonic`. Real-time safe.
  LocalTime toLocal(Nanoseconds monotonic) const noexcept;

  /// Real-time safe: `const ClockMapping mapping = session.view()->mapping;`
  Published<SessionView>::Reading view() const noexcept;

  /// Why the daemon cannot be followed just now, if that is known.
  std::optional<Error> problem() const;

  /// Sends `request` as soon as there is a connection, and again after a reconnect; the daemon
  /// applies it once. Its id is filled in here. Every failure is a refusal in the reply: code
  /// "unavailable" after `timeout`, or when the session ends. Do not wait for it in a listener.
  std::future<pb::Reply> request(pb::Request request, Nanoseconds timeout = kDefaultTimeout);

  /// The count that `tactus followers` shows. Real-time safe.
  void reportXruns(std::uint64_t total) noexcept;

 private:
  class Core;
  std::unique_ptr<Core> core_;
};

}  // namespace tactus
