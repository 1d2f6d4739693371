#include "clients/cpp/session.hpp"

#include <cmath>
#include <thread>

#include <boost/asio/post.hpp>

#include "clients/cpp/daemon_link.hpp"
#include "clients/cpp/follower.hpp"
#include "lib/song/names.hpp"

namespace tactus {
namespace {

constexpr double kLargestSkewPpm = 1000;

SessionOptions checked(SessionOptions options) {
  options.server = HostPort::parse(options.server, proto::kDefaultPort).toString();
  if (!options.name.empty()) checkName(options.name, "a follower's name");
  if (!isUtf8(options.token)) throw Error(ErrorCode::kInvalid, "the token must be UTF-8");
  if (!(std::abs(options.skewPpm) <= kLargestSkewPpm)) {
    throw Error(ErrorCode::kRange, "the skew must be within " + decimal(kLargestSkewPpm) +
                                       " ppm of 0, not " + decimal(options.skewPpm));
  }
  return options;
}

std::optional<HostClock> taiClock() {
  try {
    return HostClock(ClockKind::kTai);
  } catch (const Error&) {
    return std::nullopt;
  }
}

}  // namespace

/// Gives a Follower the real network, the real time and a thread.
class Session::Core : private Follower::Host {
 public:
  Core(const SessionOptions& options, SessionListener listener)
      : skew_(options.skewPpm * 1e-6),
        follower_(*this, options, std::move(listener)),
        link_(io_, HostPort::parse(options.server, proto::kDefaultPort), linkEvents()) {}

  void start() {
    post([] {});
    thread_ = std::thread([this] { io_.run(); });
  }

  /// What was posted before is still done, so no request is left without an answer.
  void stop() {
    boost::asio::post(io_, [this] { io_.stop(); });
    thread_.join();
  }

  LocalTime toLocal(Nanoseconds monotonic) const {
    return LocalTime(monotonic + fromSeconds(skew_ * toSeconds(monotonic - started_)));
  }

  LocalTime now() const override { return toLocal(monotonic_.now()); }
  Follower& follower() { return follower_; }

  template <typename Task>
  void post(Task task) {
    boost::asio::post(io_, [this, task = std::move(task)]() mutable {
      task();
      advance();
    });
  }

 private:
  // TAI and the monotonic clock are steered together, and differ only by steps.
  std::optional<ClockMapping> tai() const override {
    if (!tai_) return std::nullopt;
    const Nanoseconds monotonic = monotonic_.now();
    const Nanoseconds ahead = tai_->aheadOfWallClock() - monotonic_.aheadOfWallClock();
    return ClockMapping{toLocal(monotonic), ServerTime(monotonic + ahead), -skew_ / (1 + skew_)};
  }

  void sendFrame(const std::string& frame) override { link_.sendFrame(frame); }
  void sendPacket(const std::string& packet) override { link_.sendPacket(packet); }
  void reconnect() override { link_.reconnect(); }

  DaemonLink::Events linkEvents() {
    const auto thenAdvance = [this](auto handler) {
      return [this, handler](const auto&... arguments) {
        handler(arguments...);
        advance();
      };
    };
    return {thenAdvance([this] { follower_.onConnected(); }),
            thenAdvance([this](const Error& cause) { follower_.onDisconnected(cause); }),
            thenAdvance([this](std::string_view bytes) { follower_.onBytes(bytes); }),
            thenAdvance([this](const UdpPacket& packet) {
              follower_.onPacket(packet.bytes, toLocal(packet.arrival));
            })};
  }

  void advance() {
    const LocalTime due = follower_.advance();
    if (wake_ == due) return;
    wake_ = due;
    timer_.expires_after(due - now());
    timer_.async_wait([this](const boost::system::error_code& cancelled) {
      if (cancelled) return;
      wake_.reset();
      advance();
    });
  }

  HostClock monotonic_;
  std::optional<HostClock> tai_ = taiClock();
  Nanoseconds started_ = monotonic_.now();
  double skew_;
  boost::asio::io_context io_{1};
  boost::asio::steady_timer timer_{io_};
  std::optional<LocalTime> wake_;
  Follower follower_;
  DaemonLink link_;
  std::thread thread_;
};

Session::Session(const SessionOptions& options, SessionListener listener)
    : core_(std::make_unique<Core>(checked(options), std::move(listener))) {
  core_->start();
}

Session::~Session() { core_->stop(); }

LocalTime Session::now() const noexcept { return core_->now(); }

LocalTime Session::toLocal(Nanoseconds monotonic) const noexcept {
  return core_->toLocal(monotonic);
}

Published<SessionView>::Reading Session::view() const noexcept {
  return core_->follower().view().read();
}

std::optional<Error> Session::problem() const { return core_->follower().problem(); }

std::future<pb::Reply> Session::request(pb::Request request, Nanoseconds timeout) {
  std::promise<pb::Reply> promise;
  std::future<pb::Reply> reply = promise.get_future();
  const LocalTime deadline = now() + fromSeconds(toSeconds(timeout));  // Saturates.
  core_->post([core = core_.get(), request = std::move(request), deadline,
               promise = std::move(promise)]() mutable {
    core->follower().request(std::move(request), deadline, std::move(promise));
  });
  return reply;
}

void Session::reportXruns(std::uint64_t total) noexcept { core_->follower().reportXruns(total); }

}  // namespace tactus
