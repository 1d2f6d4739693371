#include "server/bridges/link_session.hpp"

#include <ableton/Link.hpp>

namespace tactus::server {
namespace {

using std::chrono::microseconds;

/// Link's own is CLOCK_MONOTONIC_RAW, which drifts against the daemon's.
struct MonotonicClock {
  microseconds micros() const { return std::chrono::round<microseconds>(HostClock().now()); }
};

}  // namespace

struct LinkSession::Parts {
  HostClock clock;
  ableton::BasicLink<MonotonicClock> link;

  Nanoseconds linkAhead() const {
    if (clock.kind() == ClockKind::kMonotonic) return {};
    return HostClock().aheadOfWallClock() - clock.aheadOfWallClock();
  }
  microseconds toLink(ServerTime time) const {
    return std::chrono::round<microseconds>(time.time_since_epoch() + linkAhead());
  }
};

LinkSession::LinkSession(HostClock clock, double bpm) : parts_(new Parts{clock, {bpm}}) {
  parts_->link.enableStartStopSync(true);
  parts_->link.enable(true);
}

LinkSession::~LinkSession() = default;

std::size_t LinkSession::peers() const { return parts_->link.numPeers(); }

LinkSession::Reading LinkSession::read(ServerTime time, Beats quantum) const {
  const auto state = parts_->link.captureAppSessionState();
  return {state.tempo(), Beats(state.beatAtTime(parts_->toLink(time), quantum.value)),
          state.isPlaying(), ServerTime(state.timeForIsPlaying() - parts_->linkAhead())};
}

void LinkSession::impose(ServerTime time, double bpm, std::optional<Beats> beat, Beats quantum) {
  auto state = parts_->link.captureAppSessionState();
  state.setTempo(bpm, parts_->toLink(time));
  if (beat) state.forceBeatAtTime(beat->value, parts_->toLink(time), quantum.value);
  parts_->link.commitAppSessionState(state);
}

void LinkSession::setPlaying(bool playing, ServerTime time) {
  auto state = parts_->link.captureAppSessionState();
  state.setIsPlaying(playing, parts_->toLink(time));
  parts_->link.commitAppSessionState(state);
}

}  // namespace tactus::server
