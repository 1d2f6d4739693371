#include "server/core/followers.hpp"

#include <algorithm>
#include <cmath>

#include <tactus/error.hpp>

#include "lib/song/names.hpp"
#include "server/core/song_limits.hpp"

namespace tactus::server {
namespace {

constexpr std::array<std::string_view, 3> kStateNames{"locking", "locked", "freewheeling"};

/// To a tenth, which is all that a float32 of an estimate is worth.
double tidy(double figure) {
  return std::isfinite(figure) ? std::round(figure * 10) / 10 + 0.0 : 0;
}

template <typename Figures>
void copyFigures(const Figures& from, pb::Followers::Row& row) {
  row.set_round_trip_us(tidy(from.round_trip_us()));
  row.set_drift_ppm(tidy(from.drift_ppm()));
  row.set_error_bound_us(tidy(from.error_bound_us()));
}

pb::Followers::Row rowFor(const std::string& name, const Endpoint& peer) {
  pb::Followers::Row row;
  row.set_name(name.empty() ? "unnamed" : name);
  row.set_address(peer.toString());
  return row;
}

}  // namespace

void Followers::join(std::uint64_t session, const std::string& name, const Endpoint& peer) {
  const std::scoped_lock lock(mutex_);
  sessions_.try_emplace(session, Follower{peer, rowFor(name, peer)});
}

void Followers::leave(std::uint64_t session) {
  const std::scoped_lock lock(mutex_);
  if (auto left = sessions_.extract(session)) reports_.erase(left.mapped().peer);
}

bool Followers::probed(const pb::Probe& probe, const Address& host,
                       const std::optional<Route>& route, ServerTime now) {
  const std::scoped_lock lock(mutex_);
  const auto found = sessions_.find(probe.session());
  if (found == sessions_.end() || found->second.peer.address != host) return false;
  Follower& follower = found->second;
  if (route) follower.route = route;
  const auto state = static_cast<std::size_t>(probe.quality().state());
  if (probe.has_quality() && state < kStateNames.size()) {
    follower.heard = now;
    follower.row.set_state(std::string(kStateNames[state]));
    follower.row.set_xruns(probe.quality().xruns());
    copyFigures(probe.quality(), follower.row);
  }
  return true;
}

void Followers::report(const Endpoint& peer, const pb::Report& report, ServerTime now) {
  checkName(report.name(), "a follower's name");
  if (std::find(kStateNames.begin(), kStateNames.end(), report.state()) == kStateNames.end()) {
    throw Error(ErrorCode::kInvalid,
                "the state must be locking, locked or freewheeling, not " + quote(report.state()));
  }
  Follower follower{peer, rowFor(report.name(), peer), std::nullopt, now};
  follower.row.set_state(report.state());
  copyFigures(report, follower.row);

  const std::scoped_lock lock(mutex_);
  if (!reports_.contains(peer)) {
    std::erase_if(reports_, [now](const auto& entry) { return entry.second.silent(now); });
    checkCount(reports_.size() + 1, kMaxReports, "reporting clients");
  }
  reports_.insert_or_assign(peer, std::move(follower));
}

std::optional<Route> Followers::routeOf(std::uint64_t session) const {
  const std::scoped_lock lock(mutex_);
  const auto found = sessions_.find(session);
  return found != sessions_.end() ? found->second.route : std::nullopt;
}

std::size_t Followers::sessions() const {
  const std::scoped_lock lock(mutex_);
  return sessions_.size();
}

pb::Followers Followers::list(ServerTime now) const {
  pb::Followers list;
  {
    const std::scoped_lock lock(mutex_);
    for (const auto& [peer, follower] : reports_) {
      if (!follower.silent(now)) *list.add_followers() = follower.row;
    }
    for (const auto& [session, follower] : sessions_) {
      const auto reported = reports_.find(follower.peer);
      if (reported != reports_.end() && !reported->second.silent(now)) continue;
      auto& row = *list.add_followers() = follower.row;
      if (follower.silent(now)) row.set_state("silent");
    }
  }
  auto& rows = *list.mutable_followers();
  std::sort(rows.pointer_begin(), rows.pointer_end(), [](const auto* a, const auto* b) {
    return std::tie(a->name(), a->address()) < std::tie(b->name(), b->address());
  });
  return list;
}

}  // namespace tactus::server
