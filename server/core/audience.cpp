#include "server/core/audience.hpp"

#include <set>

#include "lib/song/names.hpp"
#include "server/core/song_limits.hpp"

namespace tactus::server {
namespace {

/// A Max patch may send from several ports, and a shell script from a new one each time.
constexpr std::size_t kSendersEach = 8;

/// The words of "beat+event". Throws on one that is not `known`.
std::set<std::string_view> wordsOf(std::string_view text, const std::set<std::string_view>& known,
                                   const std::string& advice) {
  std::set<std::string_view> words;
  while (!text.empty()) {
    const std::string_view word = text.substr(0, text.find_first_of("+, "));
    if (!known.contains(word)) throw Error(ErrorCode::kInvalid, quote(word) + " is not " + advice);
    words.insert(word);
    text.remove_prefix(std::min(text.size(), word.size() + 1));
  }
  return words;
}

}  // namespace

Feed Feed::parse(std::string_view topics, double subdivision, double leadMs,
                 std::string_view format) {
  const auto chosen = wordsOf(topics, {"beat", "horizon", "event", "all", "none"},
                              "a topic; join beat, horizon and event with +, or give all or none");
  const auto style = wordsOf(format, {"float", "double", "bundle"},
                             "a format; give float, double, bundle or double+bundle");
  checkRange(subdivision, 1.0 / 1024, 96, "the subdivision");
  checkRange(leadMs, 0, 2000, "the lead in milliseconds");
  const bool all = chosen.empty() || chosen.contains("all");
  return {.ticks = all || chosen.contains("beat"),
          .horizons = all || chosen.contains("horizon"),
          .events = all || chosen.contains("event"),
          .interval = Beats(1 / subdivision),
          .lead = fromSeconds(leadMs / 1000),
          .precision = style.contains("double") ? osc::Precision::kDouble : osc::Precision::kFloat,
          .bundled = style.contains("bundle")};
}

Route Audience::replyRoute(const Route& sender) const {
  const std::uint16_t* port = replyPorts_.find(sender.peer);
  return port != nullptr ? sender.withPort(*port) : sender;
}

Feed Audience::feedOf(const Endpoint& peer) const {
  const Subscription* subscription = subscriptions_.find(peer);
  return subscription != nullptr ? subscription->feed : Feed();
}

void Audience::addFixed(const Route& target, const Feed& feed, ServerTime now) {
  subscriptions_.set(target.peer, {target, feed, now, true});
}

void Audience::subscribe(const Route& sender, std::uint16_t port, const Feed& feed,
                         ServerTime now) {
  const Route route = port == 0 ? sender : sender.withPort(port);
  Subscription subscription{route, feed, now};
  if (const Subscription* old = subscriptions_.find(route.peer)) {
    subscription.fixed = old->fixed;
    subscription.senders = old->senders;
  } else {
    checkCount(subscriptions_.size() + 1, kMaxSubscriptions, "subscriptions");
  }

  auto& senders = subscription.senders;
  std::erase(senders, sender.peer);
  senders.push_back(sender.peer);
  if (senders.size() > kSendersEach) {
    forgetSender(senders.front(), route.peer.port);
    senders.erase(senders.begin());
  }
  replyPorts_.set(sender.peer, route.peer.port);
  subscriptions_.set(route.peer, std::move(subscription));
}

void Audience::drop(const Endpoint& peer) {
  clearCues(peer);
  const Subscription* subscription = subscriptions_.find(peer);
  if (subscription == nullptr || subscription->fixed) return;
  for (const Endpoint& sender : subscription->senders) forgetSender(sender, peer.port);
  subscriptions_.erase(peer);
}

void Audience::addCue(Cue cue) {
  checkCount(cues_.size() + 1, kMaxCues, "waiting cues");
  cues_.set(++lastCue_, std::move(cue));
}

void Audience::clearCues(const Endpoint& peer) {
  cues_.eraseIf([&](const Cue& cue) { return cue.route.peer == peer; });
}

void Audience::forgetSender(const Endpoint& sender, std::uint16_t subscribedPort) {
  const std::uint16_t* port = replyPorts_.find(sender);
  if (port != nullptr && *port == subscribedPort) replyPorts_.erase(sender);
}

}  // namespace tactus::server
