#include "server/bridges/link_bridge.hpp"

#include "server/runtime/log.hpp"

namespace tactus::server {
namespace {

constexpr std::chrono::milliseconds kStepInterval{20};

}  // namespace

LinkBridge::LinkBridge(const Services& services, Handlers& handlers, const LinkSettings& settings)
    : services_(services), alarm_(services.songThread.makeAlarm([this] { step(); })) {
  using pb::Command;
  const auto becomes = [this](Transaction& tx, const Role& role) {
    tx.onCommit([this, role] { take(role); });
  };
  handlers.on(Command::kLinkOff, [=](Transaction& tx) { becomes(tx, {}); });
  handlers.on(Command::kLinkFollow, [=](Transaction& tx) { becomes(tx, LinkFollower()); });
  handlers.on(Command::kLinkLead, [=](Transaction& tx, const pb::LinkLead& lead) {
    const std::string& answer = lead.peer_changes();
    if (lead.has_peer_changes() && answer != "accept" && answer != "overrule") {
      throw Error(ErrorCode::kInvalid,
                  "PEER-CHANGES must be overrule or accept, not " + quote(answer));
    }
    becomes(tx, LinkLeader(lead.has_peer_changes() ? answer == "accept" : settings.acceptsTempo));
  });
  handlers.on(Command::kLinkStatus, [this](Transaction& tx) {
    constexpr const char* kRoleNames[] = {"off", "lead", "follow"};
    pb::LinkStatus& status = *tx.result().mutable_link();
    status.set_role(kRoleNames[role_.index()]);
    if (!link_) return;
    status.set_peers(link_->peers());
    status.set_bpm(link_->read(tx.now(), Beats(1)).bpm);
  });

  if (settings.role == "lead") take(LinkLeader(settings.acceptsTempo));
  if (settings.role == "follow") take(LinkFollower());
}

void LinkBridge::take(const Role& role) {
  role_ = role;
  const ServerTime now = services_.songThread.now();
  if (std::holds_alternative<std::monostate>(role)) {
    alarm_->cancel();
    // Leaving waits for Link's threads.
    services_.songThread.offload([leaving = std::move(link_)]() mutable { leaving.reset(); });
    return;
  }
  if (!link_) {
    const double bpm = services_.conductor.state().transport.timeline().positionAt(now).bpm;
    link_ = std::make_shared<LinkSession>(services_.identity.clock, bpm);
    log::info("looking for Ableton Link peers");
  }
  alarm_->set(now);
}

void LinkBridge::step() {
  const ServerTime now = services_.songThread.now();
  alarm_->set(now + kStepInterval);
  if (auto* leader = std::get_if<LinkLeader>(&role_))
    leader->step(*link_, services_.conductor, now);
  if (auto* follower = std::get_if<LinkFollower>(&role_))
    follower->step(*link_, services_.conductor, now);
}

}  // namespace tactus::server
