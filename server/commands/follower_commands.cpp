#include "server/commands/commands.hpp"
#include "server/core/song_limits.hpp"

namespace tactus::server {
namespace {

const Route& oscRoute(const Transaction& tx) { return tx.sender().route.value(); }

void subscribe(Transaction& tx, const pb::Subscribe& wish) {
  const Feed feed = Feed::parse(wish.topics(), wish.has_subdivision() ? wish.subdivision() : 1,
                                wish.lead_ms(), wish.format());
  tx.audience().subscribe(oscRoute(tx), checkedPort(wish.port()), feed, tx.now());
}

void unsubscribe(Transaction& tx, const pb::Unsubscribe& wish) {
  const std::uint16_t port = checkedPort(wish.port());
  const Route& sender = oscRoute(tx);
  tx.audience().drop((port != 0 ? sender.withPort(port) : tx.audience().replyRoute(sender)).peer);
}

osc::Message messageOf(const pb::CueAdd& cue) {
  checkName(cue.address(), "a cue's address");
  // Sent to a daemon, one of our own addresses would be an edit that no one had the right to make.
  if (!cue.address().starts_with('/') || cue.address().starts_with("/tactus/")) {
    throw Error(ErrorCode::kInvalid,
                "a cue's address must start with / and be outside /tactus/, unlike " +
                    quote(cue.address()));
  }
  osc::Message message{cue.address(), {}};
  for (const pb::Atom& atom : cue.arguments()) {
    if (atom.has_whole()) message.arguments.emplace_back(atom.whole());
    if (atom.has_number()) message.arguments.emplace_back(atom.number());
    if (atom.has_text()) message.arguments.emplace_back(atom.text());
  }
  constexpr std::size_t kMaxArgumentBytes = 1000;
  checkCount(osc::encodedSize(message.arguments, osc::Precision::kDouble), kMaxArgumentBytes,
             "bytes of arguments in a cue");
  return message;
}

void addCue(Transaction& tx, const pb::CueAdd& cue) {
  tx.audience().addCue(
      {tx.audience().replyRoute(oscRoute(tx)), checkedBeat(cue.beat()), tx.now(), messageOf(cue)});
}

}  // namespace

void addFollowerCommands(Handlers& handlers, Followers& followers) {
  using pb::Command;
  handlers.on(Command::kSubscribe, subscribe);
  handlers.on(Command::kUnsubscribe, unsubscribe);
  handlers.on(Command::kCueAdd, addCue);
  handlers.on(Command::kCueClear, [](Transaction& tx) {
    tx.audience().clearCues(tx.audience().replyRoute(oscRoute(tx)).peer);
  });
  // The OSC front end has checked the token by now: it decides who may get this far.
  handlers.on(Command::kLogin, [](Transaction&, const pb::Login&) {});
  handlers.on(Command::kFollowers, [&followers](Transaction& tx) {
    *tx.result().mutable_followers() = followers.list(tx.now());
  });
  handlers.on(Command::kReport, [&followers](Transaction& tx, const pb::Report& report) {
    followers.report(tx.sender().endpoint, report, tx.now());
  });
}

}  // namespace tactus::server
