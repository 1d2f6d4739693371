#include "server/bridges/link_roles.hpp"

#include <algorithm>
#include <cmath>

namespace tactus::server {
namespace {

using namespace std::chrono_literals;

/// Link tells its peers at most every 50 ms, so a chord has to serve somewhat longer than that.
constexpr Nanoseconds kChord = 90ms;
/// Smaller differences are left alone.
constexpr double kToleranceSeconds = 40e-6;
/// Link rounds a beat to whole microseconds.
constexpr double kTempoTolerance = 2e-5;
/// Joining a session changes Link's tempo too, and that is no peer's wish.
constexpr Nanoseconds kJoiningTime = 2s;
/// Peers that count in phrases of up to this many bars are in step too.
constexpr int kPhraseBars = 4;

Beats barLength(const BarPosition& bar) {
  return Meter{bar.bar, bar.numerator, bar.denominator}.barLength();
}

/// The shortest way from one phase to another.
Beats phaseGap(Beats from, Beats to, Beats quantum) {
  return Beats(std::remainder((to - from).value, quantum.value));
}

bool matters(Beats gap, double bpm) {
  return std::abs(gap.value) * kSecondsPerMinute / bpm > kToleranceSeconds;
}

bool differs(double bpm, double other) { return std::abs(bpm / other - 1) > kTempoTolerance; }

double chordBpm(const Timeline& timeline, ServerTime from) {
  const Position start = timeline.positionAt(from);
  const Position end = timeline.positionAt(from + kChord);
  if (!start.playing || !end.playing || start.bpm == end.bpm) return start.bpm;
  return (end.travel - start.travel).value / toSeconds(kChord) * kSecondsPerMinute;
}

/// Now, unless the transport is about to start: peers are told of that ahead.
ServerTime anchorTime(const Transport& transport, ServerTime now) {
  const Timeline& timeline = transport.timeline();
  if (timeline.positionAt(now).playing) return now;
  const auto turn = timeline.nextDiscontinuity(now);
  return turn && timeline.positionAt(turn->time).playing ? turn->time : now;
}

}  // namespace

void LinkLeader::step(LinkSession& link, Conductor& conductor, ServerTime now) {
  if (yields(link, conductor, now)) return;
  const State& state = conductor.state();
  const ServerTime time = anchorTime(state.transport, now);
  const Position position = state.transport.timeline().positionAt(time);
  const double trueBpm = chordBpm(state.transport.timeline(), time);
  const double bpm = std::clamp(trueBpm, LinkSession::kMinBpm, kMaxBpm);

  // Counted as if every bar so far had this meter, since all that peers see is the phase.
  const BarPosition bar = state.song.meters.barAt(position.beat);
  const Beats beat = barLength(bar) * static_cast<double>(bar.bar - 1) + bar.offset;
  const Beats quantum = barLength(bar) * kPhraseBars;
  const LinkSession::Reading theirs = link.read(time, quantum);
  const bool sharesPhase = position.playing && bpm == trueBpm;
  if (differs(theirs.bpm, bpm) ||
      (sharesPhase && matters(phaseGap(theirs.beat, beat, quantum), bpm))) {
    link.impose(time, bpm, sharesPhase ? std::optional(beat) : std::nullopt, quantum);
  }
  imposedBpm_ = bpm;
  if (theirs.playing != position.playing) link.setPlaying(position.playing, time);
}

bool LinkLeader::yields(LinkSession& link, Conductor& conductor, ServerTime now) {
  if (const std::size_t peers = link.peers(); std::exchange(peers_, peers) != peers) {
    settledAt_ = now + kJoiningTime;
  }
  const double bpm = link.read(now, Beats(1)).bpm;
  // Twice the tolerance, since Link may hold a tempo that was too near ours to be worth replacing.
  const bool changed = imposedBpm_ && std::abs(bpm / *imposedBpm_ - 1) > 2 * kTempoTolerance;
  if (acceptsTempo_ && changed && peers_ > 0 && now >= settledAt_) {
    conductor.perform([&](Transaction& tx) {
      tx.song().lead.clear();
      tx.transport().setTempo(tx.now(), std::min(bpm, kMaxBpm));
    });
    imposedBpm_ = bpm;
    yieldUntil_ = conductor.published()->effective;
  }
  return now <= yieldUntil_;
}

void LinkFollower::step(const LinkSession& link, Conductor& conductor, ServerTime now) {
  if (link.peers() == 0) return;
  const State& state = conductor.state();
  const Timeline& timeline = state.transport.timeline();
  const ServerTime time = state.transport.landing(now).time;
  const Position ours = timeline.positionAt(time);
  const BarPosition bar = state.song.meters.barAt(ours.beat);
  const Beats quantum = barLength(bar);
  const LinkSession::Reading theirs = link.read(time, quantum);
  const Beats gap = phaseGap(bar.offset, theirs.beat, quantum);

  const bool turned = theirs.playing != peersPlayed_ && theirs.since <= time;
  if (turned) peersPlayed_ = theirs.playing;
  const bool starts = turned && theirs.playing && !ours.playing;
  const bool stops = turned && !theirs.playing && ours.playing;
  // The beat has just leapt anyway, so there is nothing to gain by gliding into phase.
  const auto leap = timeline.nextDiscontinuity(lastLanding_.value_or(time));
  const bool leapt = ours.playing && leap && leap->time <= time &&
                     leap->kind != Discontinuity::Kind::kLoop && matters(gap, theirs.bpm);
  lastLanding_ = time;

  const Span& span = timeline.spanAt(time);
  const auto aimedBeat = [&](const Aim& aim) {
    return aim.beat + Beats(toSeconds(time - aim.time) * aim.bpm / kSecondsPerMinute);
  };
  const bool onCourse = aim_ && span.rate != 1 &&
                        !matters(phaseGap(aimedBeat(*aim_), theirs.beat, quantum), theirs.bpm);
  const bool offPhase = ours.playing && matters(gap, theirs.bpm) && !onCourse;
  const bool offTempo = !span.live || differs(ours.bpm / span.rate, theirs.bpm);
  if (!starts && !stops && !leapt && !offPhase && !offTempo) return;

  aim_ = {time, theirs.beat, theirs.bpm};
  conductor.perform([&](Transaction& tx) {
    tx.song().lead.clear();
    if (stops) tx.transport().stop(now);
    if (starts || (leapt && !stops)) tx.transport().play(now, ours.beat + gap);
    tx.transport().steer(now, std::min(theirs.bpm, kMaxBpm), starts || leapt ? Beats(0) : gap);
  });
}

}  // namespace tactus::server
