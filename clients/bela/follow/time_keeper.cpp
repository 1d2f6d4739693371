#include "clients/bela/follow/time_keeper.hpp"

#include <cmath>
#include <utility>

#include <tactus/error.hpp>
#include <tactus/limits.hpp>

#include "lib/clock/numeric.hpp"

namespace tactus {
namespace bela {
namespace {

constexpr double kBeatsPerWholeNote = 4;
constexpr std::chrono::milliseconds kSteeringInterval{50};
/// The daemon's clock comes to us already smooth, so a larger error is a true step.
constexpr double kLargestGlideSeconds = 0.001;
constexpr double kGlideSeconds = 0.25;
/// Tags go round at this, which keeps them exact as numbers.
constexpr std::size_t kTags = 1 << 30;

HorizonPiece readPiece(Reader& reader) {
  HorizonPiece piece;
  piece.start = reader.time();
  piece.beat = reader.beat();
  piece.c1 = reader.number();
  piece.c2 = reader.number();
  piece.c3 = reader.number();
  const double bpm = reader.number();
  piece.stoppedBpm = piece.playing() ? 0 : bpm;
  piece.jump = reader.flag();
  return piece;
}

MeterChange readMeter(Reader& reader) {
  reader.number();  // The bar's number.
  const Beats beat = reader.beat();
  const double numerator = reader.number();
  const Beats unit(kBeatsPerWholeNote / reader.number());
  checkInterval(unit, "a meter's unit");
  checkInterval(unit * numerator, "a bar");
  return {beat, unit, unit * numerator};
}

}  // namespace

// Bela has two buffers, so a block is heard while the next is being rendered.
TimeKeeper::TimeKeeper(Card card, Nanoseconds latency)
    : card_(card),
      latency_(latency + fromSeconds(card.blockFrames / card.rate)),
      frames_(card),
      steering_(kSteeringInterval) {}

Message TimeKeeper::ping(LocalTime now) {
  nextPing_ = now + daemon_.onProbeSent();
  pings_ = (pings_ + 1) % kTags;
  pingsSent_[pings_ % pingsSent_.size()] = now;
  return {"/tactus/ping", {static_cast<double>(pings_)}};
}

bool TimeKeeper::onPong(Reader pong, LocalTime arrival, LocalTime now) {
  const std::size_t tag = pong.count();
  const double clockId = pong.number();
  const ServerTime received = pong.time();
  const ServerTime replied = received + fromSeconds(pong.number());
  const bool subscribed = pong.flag();
  if (clockId != clockId_) {
    clockId_ = clockId;
    daemon_ = ClockFollower();
    nextPing_ = now;
  }
  if ((pings_ - tag) % kTags < pingsSent_.size()) {
    daemon_.add({pingsSent_[tag % pingsSent_.size()], received, replied, arrival}, now);
  }
  return subscribed;
}

double TimeKeeper::onHorizon(Reader message) {
  Outlook outlook;
  Horizon& horizon = outlook.horizon;
  outlook.clockId = message.number();
  const double revision = message.number();
  outlook.made = message.time();
  horizon.end = outlook.made + fromSeconds(message.number());
  horizon.looping = message.flag();
  horizon.loopStart = message.beat();
  horizon.loopEnd = message.beat();
  std::size_t pieces = message.count();
  std::size_t meters = message.count();
  for (; pieces > 0; --pieces) horizon.append(readPiece(message));
  for (; meters > 0; --meters) outlook.meters.push_back(readMeter(message));
  if (outlook.meters.empty()) throw Error(ErrorCode::kInvalid, "a horizon came with no meter");

  if (outlook.clockId != outlook_.clockId || outlook.made > outlook_.made) {
    outlook_ = std::move(outlook);
    outlookIsNew_ = true;
  }
  return revision;
}

bool TimeKeeper::update(LocalTime now) {
  const bool underran = timing_.lostFrames != frames_.lostFrames();
  timing_.lostFrames = frames_.lostFrames();
  const bool known = frames_.settled() && outlook_.clockId == clockId_ &&
                     daemon_.quality(now).state != LockState::kLocking;
  if (!known || !(outlookIsNew_ || steering_.due(now))) return underran;

  steerClock();
  timing_.horizon = outlook_.horizon;
  timing_.meters = outlook_.meters;
  outlookIsNew_ = false;
  started_ = true;
  return true;
}

void TimeKeeper::steerClock() {
  const LocalTime heard = frames_.hostTime() + latency_;
  ClockMapping target;
  target.local = timing_.cardTime(frames_.frame(), card_.rate);
  target.server = daemon_.mapping().toServer(heard);
  target.drift = (1 + frames_.drift()) * daemon_.mapping().rateAt(heard) - 1;
  const ServerTime current = timing_.clock.toServer(target.local);
  const double error = toSeconds(target.server - current);
  if (started_ && std::fabs(error) < kLargestGlideSeconds) {
    target.server = current;
    target.slew = limit(error / kGlideSeconds, kMaxSlew);
    target.slewSpan = fromSeconds(kGlideSeconds);
  }
  timing_.clock = target;
}

}  // namespace bela
}  // namespace tactus
