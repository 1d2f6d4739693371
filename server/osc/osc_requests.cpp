#include "server/osc/osc_requests.hpp"

#include <set>

#include "server/core/song_limits.hpp"
#include "server/osc/messages.hpp"

namespace tactus::server {
namespace {

/// Sent all at once, a long list would overflow its reader's socket buffer.
constexpr int kPagesABurst = 2;
constexpr std::chrono::milliseconds kBurstGap{1};

}  // namespace

OscRequests::OscRequests(const Services& services)
    : services_(services),
      timedAlarm_(services.songThread.makeAlarm([this] { submitDue(); })),
      pageAlarm_(services.songThread.makeAlarm([this] { sendPages(); })) {}

bool OscRequests::put(Inbox::Letter letter) {
  if (!inbox_.put(std::move(letter))) return false;
  if (!taking_.exchange(true)) services_.songThread.post([this] { takeNext(); });
  return true;
}

// One letter a task, so that TCP and timers get their turns in between.
void OscRequests::takeNext() {
  taking_ = false;
  const auto letter = inbox_.take();
  if (!letter) return;
  if (!taking_.exchange(true)) services_.songThread.post([this] { takeNext(); });
  receive(*letter);
}

void OscRequests::receive(const Inbox::Letter& letter) {
  Parsed parsed{letter.sender, {}, {}};
  std::string_view address;
  try {
    for (const osc::Message& message : letter.packet.messages) {
      address = message.address;
      parsed.specs.push_back(&proto::specAt(address));
      *parsed.request.add_commands() = proto::makeCommand(*parsed.specs.back(), message.arguments);
    }
    if (parsed.specs.empty()) return;
    const ServerTime now = services_.songThread.now();
    const ServerTime due = letter.packet.time
                               ? ServerTime(letter.packet.time->time_since_epoch() +
                                            services_.identity.clock.aheadOfWallClock())
                               : now;
    if (due <= now) return submit(std::move(parsed));
    holdUntil(due, std::move(parsed));
  } catch (const Error& error) {
    refuse(letter.sender.route.value(), address, error);
  }
}

void OscRequests::holdUntil(ServerTime time, Parsed parsed) {
  if (time - services_.songThread.now() > kFurthestTimetag) {
    throw Error(ErrorCode::kRange,
                "the timetag is over an hour ahead of the daemon's wall clock; check both clocks");
  }
  // A mere follower must not be able to fill the places that editors need.
  if (parsed.sender.right < Right::kEdit) {
    throw Access::refusal(Right::kEdit, parsed.sender.endpoint.address);
  }
  checkCount(timedMessages_ + parsed.specs.size(), kMaxTimedMessages,
             "messages that wait for a timetag");
  timedMessages_ += parsed.specs.size();
  timed_.emplace(time, std::move(parsed));
  timedAlarm_->set(timed_.begin()->first);
}

void OscRequests::submitDue() {
  if (timed_.begin()->first <= services_.songThread.now()) {
    Parsed parsed = std::move(timed_.extract(timed_.begin()).mapped());
    timedMessages_ -= parsed.specs.size();
    submit(std::move(parsed));
  }
  if (!timed_.empty()) timedAlarm_->set(timed_.begin()->first);
}

void OscRequests::submit(Parsed parsed) {
  const Route sender = parsed.sender.route.value();
  const Route earlier = services_.conductor.state().audience.replyRoute(sender);
  services_.dispatcher.submit(
      parsed.sender, std::move(parsed.request),
      [this, sender, earlier, specs = std::move(parsed.specs)](const pb::Reply& reply) {
        answer(sender, earlier, specs, reply);
      });
}

void OscRequests::answer(const Route& sender, const Route& earlier,
                         const std::vector<const proto::CommandSpec*>& specs,
                         const pb::Reply& reply) {
  const Audience& audience = services_.conductor.state().audience;
  // The reply to `unsubscribe` still goes where the sender can hear it.
  const bool subscribed =
      audience.subscriptions().find(audience.replyRoute(sender).peer) != nullptr;
  const Route route = subscribed ? audience.replyRoute(sender) : earlier;
  if (reply.has_refusal()) {
    // Every message of a bundle shares its fate; the text names the one at fault.
    for (const auto* spec : std::set(specs.begin(), specs.end())) {
      route.send(errorPacket(spec->address, reply.refusal().code(), reply.refusal().text()));
    }
    return;
  }

  for (int index = 0; index < reply.results_size(); ++index) {
    const proto::CommandSpec& spec = *specs[index];
    const auto packets =
        replyPackets(spec, reply.results(index), audience.feedOf(route.peer).precision);
    if (packets.size() == 1) {
      route.send(packets.front());
    } else if (waitingPages_ + packets.size() > kMaxWaitingPages) {
      refuse(sender, spec.address,
             {ErrorCode::kUnavailable, "too many pages are waiting; ask again soon"});
    } else {
      if (pages_.empty()) pageAlarm_->set(services_.songThread.now());
      pages_.push_back({route, {packets.begin(), packets.end()}});
      waitingPages_ += packets.size();
    }
  }
  for (const std::string& warning : reply.warnings()) {
    route.send(osc::encode({"/tactus/warning", {specs.back()->address, warning}}));
  }
}

void OscRequests::refuse(const Route& sender, std::string_view address, const Error& error) {
  const pb::Refusal refusal = services_.dispatcher.refusal(0, error).refusal();
  services_.conductor.state().audience.replyRoute(sender).send(
      errorPacket(address, refusal.code(), refusal.text()));
}

void OscRequests::sendPages() {
  Pages list = std::move(pages_.front());
  pages_.pop_front();
  for (int sent = 0; sent < kPagesABurst && !list.packets.empty(); ++sent, --waitingPages_) {
    list.route.send(list.packets.front());
    list.packets.pop_front();
  }
  if (!list.packets.empty()) pages_.push_back(std::move(list));
  if (!pages_.empty()) pageAlarm_->set(services_.songThread.now() + kBurstGap);
}

}  // namespace tactus::server
