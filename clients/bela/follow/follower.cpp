#include "clients/bela/follow/follower.hpp"

#include <cmath>
#include <exception>
#include <utility>

namespace tactus {
namespace bela {
namespace {

using std::chrono::milliseconds;

constexpr milliseconds kOpeningInterval{1000};
constexpr milliseconds kSubscribingInterval{250};
constexpr milliseconds kReportingInterval{3000};
/// Pongs and horizons each come twice a second or more.
constexpr milliseconds kLongestSilence{1500};
constexpr int kPacketsAStep = 64;

// Waits of uneven length make the looks at the card fall all over its block.
constexpr double kShortestWaitSeconds = 0.001;
constexpr double kWaitSpreadSeconds = 0.002;
constexpr double kGoldenRatio = 0.6180339887498949;

const char* const kSubscribe = "/tactus/subscribe";

std::string wordFor(LockState state) {
  if (state == LockState::kLocking) return "locking";
  return state == LockState::kLocked ? "locked" : "freewheeling";
}

double microseconds(Nanoseconds span) {
  return std::chrono::duration<double, std::micro>(span).count();
}

}  // namespace

Follower::Follower(Settings settings, Card card, Notices::Print print, Engine& engine,
                   CommandQueue& commands)
    : settings_(std::move(settings)),
      engine_(engine),
      commands_(commands),
      notices_(std::move(print)),
      time_(card, fromSeconds(settings_.latencyMs / std::milli::den)),
      fetcher_([this](const Message& question) { socket_.send(question); }),
      samples_(settings_.samples, notices_),
      scenes_(settings_, card.rate, samples_, notices_),
      opening_(kOpeningInterval),
      subscribing_(kSubscribingInterval),
      reporting_(kReportingInterval) {}

void Follower::step() {
  try {
    watchCard();
    receive();
    const LocalTime now = hostNow();
    sendCommands();
    supplyEngine(now);
    tellOfContact(now);
    keepSubscribed(now);
    if (time_.pingDue(now)) socket_.send(time_.ping(hostNow()));
    if (subscribed_ && time_.started() && reporting_.due(now)) report(now);
  } catch (const std::exception& error) {
    notices_.complain(error.what());
  }
  dither_ = std::fmod(dither_ + kGoldenRatio, 1.0);
  socket_.wait(fromSeconds(kShortestWaitSeconds + dither_ * kWaitSpreadSeconds));
}

void Follower::watchCard() {
  const Progress progress = engine_.progress();
  time_.observe(progress, hostNow());
}

void Follower::receive() {
  std::string packet;
  LocalTime arrival;
  for (int count = 0; count < kPacketsAStep && socket_.receive(packet, arrival); ++count) {
    handle(decode(packet), arrival);
    lastHeard_ = hostNow();
  }
}

void Follower::handle(const Message& message, LocalTime arrival) {
  const std::string eventPrefix = "/tactus/event/";
  const std::string& address = message.address;
  Reader values(message.arguments);
  if (address == "/tactus/pong") {
    if (!time_.onPong(values, arrival, hostNow())) subscribed_ = false;
  } else if (address == "/tactus/horizon") {
    fetcher_.onRevision(time_.onHorizon(values));
  } else if (address == "/tactus/reply") {
    onReply(values);
  } else if (address == "/tactus/error") {
    onRefusal(values);
  } else if (address == "/tactus/warning") {
    const std::string& command = values.text();
    notices_.complain(command + ": " + values.text());
  } else if (address.compare(0, eventPrefix.size(), eventPrefix) == 0) {
    fetcher_.onEvent(address.substr(eventPrefix.size()), values.number());
  }
}

void Follower::onReply(Reader reply) {
  const std::string& address = reply.text();
  if (address != kSubscribe) return fetcher_.onReply(address, reply, hostNow());
  subscribed_ = true;
  fetcher_.startOver();
}

void Follower::onRefusal(Reader refusal) {
  const std::string& address = refusal.text();
  const std::string& code = refusal.text();
  // A clip was removed while we asked after it, which the next round will show.
  if (code == "not-found" && fetcher_.awaits(address)) return;
  // A daemon that has restarted has forgotten our token.
  if (code == "denied" && address == "/tactus/ping") subscribed_ = false;
  notices_.complain("the daemon refused " + address + ": " + refusal.text());
}

void Follower::keepSubscribed(LocalTime now) {
  if (!socket_.isOpen() && opening_.due(now)) socket_.open(settings_.host, settings_.port);
  if (subscribed_ || !subscribing_.due(now)) return;
  if (!settings_.token.empty()) socket_.send({"/tactus/login", {settings_.token}});
  const double ownPort = 0;
  const double subdivision = 1;
  const double leadMs = 0;
  socket_.send(
      {kSubscribe,
       {ownPort, std::string("horizon+event"), subdivision, leadMs, std::string("double")}});
}

void Follower::sendCommands() {
  for (Command command{}; commands_.pop(command);) {
    Message message{command.address, {}};
    Atoms& arguments = message.arguments;
    if (command.name != nullptr) arguments.emplace_back(std::string(command.name));
    arguments.insert(arguments.end(), command.numbers.begin(),
                     command.numbers.begin() + command.count);
    socket_.send(message);
  }
}

void Follower::supplyEngine(LocalTime now) {
  if (time_.update(now)) engine_.publish(time_.timing());
  const bool fetched = subscribed_ && fetcher_.step(now);
  if (fetched) song_ = fetcher_.song();
  if (samples_.step(now) || fetched) engine_.publish(scenes_.build(song_));
}

void Follower::tellOfContact(LocalTime now) {
  const auto daemon = [this] { return settings_.host + " port " + std::to_string(settings_.port); };
  if (now - lastHeard_ > kLongestSilence) {
    subscribed_ = false;
    if (contact_ == Contact::kLost) return;
    notices_.say(contact_ == Contact::kFollowing
                     ? "lost the daemon at " + daemon() + "; playing on until it is back"
                     : "no daemon answers at " + daemon() +
                           "; start tactusd there with --listen, or change `server` in tactus.txt");
    contact_ = Contact::kLost;
  } else if (contact_ != Contact::kFollowing && subscribed_ && time_.started()) {
    notices_.say("following the daemon at " + daemon());
    contact_ = Contact::kFollowing;
  }
}

void Follower::report(LocalTime now) {
  const ClockQuality quality = time_.quality(now);
  socket_.send({"/tactus/report",
                {settings_.name, wordFor(quality.state), microseconds(quality.roundTrip),
                 quality.driftPpm, microseconds(quality.errorBound)}});
}

}  // namespace bela
}  // namespace tactus
