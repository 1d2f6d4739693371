#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include <tactus/error.hpp>
#include <tactus/meter.hpp>
#include <tactus/tempo_map.hpp>
#include <tactus/timeline.hpp>
#include <tactus/units.hpp>
#include <tactus/warp_map.hpp>

namespace tactus {

/// Follows a Tactus daemon: learns its clock, holds its song, and tells which beat falls when on
/// this host. If the daemon or the network goes, it plays on, and reconnects by itself.
///
/// "Real-time safe" means no lock, no allocation, no freeing and no I/O.
///
/// Callbacks run one at a time on a thread of the client's. They may call any method but the
/// destructor, and must not throw. A slow one delays the other callbacks, and nothing else.
class Client {
 public:
  struct Options {
    std::string server = "localhost";  ///< HOST, HOST:PORT or [IPV6]:PORT
    std::string token{};
    std::string name{};  ///< Shown by `tactus followers`.
  };

  enum class State {
    kLocking,       ///< Learning the daemon's clock: at first, or after a suspend or a reboot.
    kLocked,        ///< The beat never jumps or runs backwards, except on a locate or a loop.
    kFreewheeling,  ///< The daemon does not answer. Playing on by the last song and drift.
  };

  struct Quality {
    State state = State::kLocking;
    bool connected = false;
    Nanoseconds roundTrip{0};
    double driftPpm = 0;  ///< Positive if this host's clock runs fast.
    /// The most that this host can be from the daemon's clock, however unequal the path's two
    /// directions are. On an even path the true error is far less.
    Nanoseconds errorBound{0};
  };

  /// A beat, as a callback is told of it.
  struct Cue {
    Beats beat;
    LocalTime time;  ///< When the beat falls, whenever the callback runs.
    double bpm;
  };

  using Value = std::variant<double, std::string>;

  /// A change to the song or the transport, in the words and values of the OSC events.
  struct Change {
    std::uint64_t revision;
    LocalTime effective;  ///< When it is first heard.
    /// Such as "transport", "marker" or "deck". After "snapshot", anything may have changed.
    std::string kind;
    std::string action;  ///< "add", "change" or "remove".
    std::vector<Value> values;
  };

  struct Reply {
    std::vector<std::vector<Value>> rows;  ///< As the `tactus` program prints them.
    std::uint64_t revision;
    std::vector<std::string> warnings;
  };

  using CallbackId = std::uint64_t;

  /// Returns at once, and connects in the background. Throws Error on malformed options.
  explicit Client(const Options& options);
  /// Follows the daemon on this host.
  Client();
  /// Waits for a callback that is running.
  ~Client();
  Client(const Client&) = delete;
  Client& operator=(const Client&) = delete;

  /// Waits until there is a song and a lock. Throws Error, with the cause, if the daemon refuses or
  /// `timeout` passes. Thread-safe; not real-time safe.
  void waitUntilReady(Nanoseconds timeout = std::chrono::seconds(10)) const;

  /// The time on std::chrono::steady_clock. Thread-safe and real-time safe.
  static LocalTime now() noexcept;

  /// The beat and the tempo at `time`, which may be ahead, or up to 2 s behind. Empty until the
  /// client is first ready. Thread-safe and real-time safe.
  std::optional<Position> positionAt(LocalTime time) const noexcept;

  /// When `beat` is next played, at or after `from`. Empty if, as things stand, it never is.
  /// Thread-safe and real-time safe.
  std::optional<LocalTime> timeAt(Beats beat, LocalTime from = now()) const noexcept;

  /// The bar that holds `beat`; in 4/4 until ready. Thread-safe and real-time safe.
  BarPosition barAt(Beats beat) const noexcept;

  /// Brought up to date at least once a second. Thread-safe and real-time safe.
  Quality quality() const noexcept;

  /// The song's map, or a clip's warp as it is heard. They throw Error until the client is ready,
  /// and for an unknown clip. Thread-safe; not real-time safe, though queries of the results are.
  TempoMap tempoMap() const;
  WarpMap warpMap(const std::string& clip) const;

  /// Calls back once, `lead` before `beat` is next played, however the tempo changes meanwhile.
  /// Throws Error on a beat past the limits. Thread-safe; not real-time safe.
  CallbackId at(Beats beat, std::function<void(const Cue&)> callback, Nanoseconds lead = {});

  /// The same for every multiple of `interval`.
  CallbackId every(Beats interval, std::function<void(const Cue&)> callback, Nanoseconds lead = {});

  /// Calls back for each change, in order, as it is announced. Thread-safe; not real-time safe.
  CallbackId onChange(std::function<void(const Change&)> callback);

  /// Calls back with a sentence for the user: connected, connection lost, refused, clocks disagree.
  /// It starts with the latest, if there has been one. Thread-safe; not real-time safe.
  CallbackId onNotice(std::function<void(const std::string& text, bool isWarning)> callback);

  /// Once this returns, the callback will not run again, and is not running on another thread.
  /// Thread-safe; not real-time safe.
  void cancel(CallbackId id);

  /// Sends a command in the words of the `tactus` program, such as {"tempo", "set", "140"}, and
  /// waits for its reply. It is applied at most once, even if it is sent again after a reconnect.
  /// Throws Error on a refusal or when `timeout` passes. Thread-safe; not real-time safe.
  Reply send(const std::vector<std::string>& words, Nanoseconds timeout = std::chrono::seconds(30));

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace tactus
