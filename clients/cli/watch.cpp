#include "clients/cli/watch.hpp"

#include <atomic>
#include <condition_variable>
#include <csignal>
#include <iomanip>
#include <iostream>
#include <mutex>
#include <sstream>
#include <thread>

#include <sys/ioctl.h>
#include <tactus/tactus.pb.h>
#include <unistd.h>

#include "clients/cli/tool_flags.hpp"
#include "clients/cpp/session.hpp"
#include "lib/song/names.hpp"
#include "proto/json.hpp"
#include "proto/net/host_clock.hpp"
#include "proto/rows.hpp"

namespace tactus::cli {
namespace {

using namespace std::chrono_literals;

constexpr Nanoseconds kFrame = 100ms;
constexpr int kFramesAStatusLine = 10;

std::atomic<bool> interrupted{false};

enum class WatchStyle {
  kText,   ///< A status line, redrawn on a terminal and otherwise once a second, and the events.
  kJson,   ///< The same as one JSON object a line.
  kTrace,  ///< `unix_ns beat bpm`, ten times a second.
};

/// Lines that scroll, above one that is redrawn. Thread-safe.
class Screen {
 public:
  ~Screen() {
    if (!status_.empty()) std::cout << std::endl;
  }

  void print(std::ostream& stream, const std::string& line) {
    const std::lock_guard lock(mutex_);
    if (!status_.empty()) std::cout << kEraseLine << std::flush;
    stream << line << std::endl;
    std::cout << status_ << std::flush;
  }

  void redraw(const std::string& status) {
    // A line that wraps cannot be erased.
    winsize size{};
    const bool known = ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    const std::lock_guard lock(mutex_);
    status_ = known ? status.substr(0, size.ws_col - 1) : status;
    std::cout << kEraseLine << status_ << std::flush;
  }

  bool isOpen() {
    const std::lock_guard lock(mutex_);
    return std::cout.good();
  }

 private:
  static constexpr const char* kEraseLine = "\r\033[K";

  std::mutex mutex_;
  std::string status_;
};

struct Moment {
  Nanoseconds unixTime;
  Position position;
  BarPosition bar;
  ClockQuality quality;
};

Moment momentOf(const Session& session) {
  const Nanoseconds monotonic = HostClock().now();
  const auto view = session.view();
  const Position position =
      view->state->timeline.positionAt(view->mapping.toServer(session.toLocal(monotonic)));
  return {monotonic - HostClock().aheadOfWallClock(), position,
          view->state->song.meters.barAt(position.beat), view->quality};
}

const char* nameOf(LockState state) {
  if (state == LockState::kLocking) return "locking";
  return state == LockState::kLocked ? "locked" : "freewheeling";
}

double microseconds(Nanoseconds span) { return static_cast<double>(span.count()) / 1e3; }

std::string traceLine(const Moment& now) {
  return std::to_string(now.unixTime.count()) + ' ' + decimal(now.position.beat.value) + ' ' +
         decimal(now.position.bpm);
}

std::string statusLine(const Moment& now) {
  std::ostringstream line;
  line << std::fixed << (now.position.playing ? "playing" : "stopped") << "  bar " << now.bar.bar
       << ':' << static_cast<int>(now.bar.offset.value) + 1 << ' ' << now.bar.numerator << '/'
       << now.bar.denominator << std::setprecision(2) << "  beat " << now.position.beat.value
       << "  " << now.position.bpm << " BPM  " << nameOf(now.quality.state) << std::setprecision(0)
       << " within " << microseconds(now.quality.errorBound) << " us  round trip "
       << microseconds(now.quality.roundTrip) << " us  drift " << std::showpos
       << std::setprecision(1) << now.quality.driftPpm << " ppm";
  return line.str();
}

std::string statusJson(const Moment& now) {
  std::ostringstream line;
  line << std::boolalpha << R"({"status":{"playing":)" << now.position.playing << R"(,"bar":)"
       << now.bar.bar << R"(,"beat":)" << decimal(now.position.beat.value) << R"(,"bpm":)"
       << decimal(now.position.bpm) << R"(,"state":")" << nameOf(now.quality.state)
       << R"(","round_trip_us":)" << microseconds(now.quality.roundTrip) << R"(,"drift_ppm":)"
       << now.quality.driftPpm << R"(,"error_bound_us":)" << microseconds(now.quality.errorBound)
       << "}}";
  return line.str();
}

void printEvents(Screen& screen, const pb::Update& update, WatchStyle style) {
  const std::string revision = std::to_string(update.revision());
  for (const pb::Change& change : update.changes()) {
    std::string line;
    if (style == WatchStyle::kJson) {
      line = R"({"revision":)" + revision + R"(,"change":)" + proto::toJson(change) + "}";
    } else {
      const proto::FlatChange flat = proto::flattenChange(change);
      line = "#" + revision + ' ' + flat.kind + ' ' + flat.action;
      for (const proto::Atom& value : flat.values) line += ' ' + printable(proto::toText(value));
    }
    screen.print(std::cout, line);
  }
}

void throwIfTurnedAway(const Session& session) {
  const std::optional<Error> problem = session.problem();
  if (problem && problem->code() != ErrorCode::kUnavailable) throw Error(*problem);
}

void follow(const SessionOptions& options, WatchStyle style) {
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, [](int) { interrupted = true; });
  Screen screen;
  std::mutex mutex;
  std::condition_variable gotState;
  const auto onState = [&](const auto&, const pb::Update* update) {
    if (update != nullptr && style != WatchStyle::kTrace) printEvents(screen, *update, style);
    const std::lock_guard lock(mutex);
    gotState.notify_one();
  };
  const auto onNotice = [&](const std::string& text, bool) {
    screen.print(std::cerr, "tactus: " + printable(text));
  };
  const Session session(options, {onState, onNotice, {}});

  for (std::unique_lock lock(mutex); !interrupted && !session.view()->state;) {
    throwIfTurnedAway(session);
    gotState.wait_for(lock, kFrame);
  }

  const bool live = style == WatchStyle::kText && isatty(STDOUT_FILENO) != 0;
  auto due = std::chrono::steady_clock::now();
  for (long frame = 0; !interrupted && screen.isOpen(); ++frame) {
    const Moment now = momentOf(session);
    if (style == WatchStyle::kTrace) {
      screen.print(std::cout, traceLine(now));
    } else if (live) {
      screen.redraw(statusLine(now));
    } else if (frame % kFramesAStatusLine == 0) {
      screen.print(std::cout, style == WatchStyle::kJson ? statusJson(now) : statusLine(now));
    }
    due = std::max(due + kFrame, std::chrono::steady_clock::now());
    std::this_thread::sleep_until(due);
  }
}

}  // namespace

int watch(const Invocation& invocation) {
  ToolFlags flags(invocation.words);
  const bool trace = flags.has("--trace");
  const double skewPpm = flags.number("--skew-ppm").value_or(0);
  const std::string clock = flags.text("--clock").value_or("tai");
  flags.arguments(0, std::string("watch ") + kWatchArguments);
  if (clock != "tai" && clock != "monotonic") {
    throw Error(ErrorCode::kInvalid, "--clock is monotonic or tai, not " + quote(clock));
  }
  const WatchStyle plain = invocation.json ? WatchStyle::kJson : WatchStyle::kText;
  follow({invocation.server.toString(), invocation.token, "watch", clock == "tai", skewPpm},
         trace ? WatchStyle::kTrace : plain);
  return 0;
}

}  // namespace tactus::cli
