#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <string>

#include <tactus/tactus.pb.h>
#include <tactus/units.hpp>

#include "server/core/route.hpp"

namespace tactus::server {

/// Who follows, and how well they say they do. Thread-safe.
class Followers {
 public:
  /// A follower that has said nothing for this long is listed as silent, or not at all if it has
  /// no connection.
  static constexpr std::chrono::seconds kSilence{10};
  static constexpr std::size_t kMaxReports = 4096;

  void join(std::uint64_t session, const std::string& name, const Endpoint& peer);
  void leave(std::uint64_t session);

  /// Takes in a probe's report. False unless its session is open and from that same host.
  bool probed(const pb::Probe& probe, const Address& host, const std::optional<Route>& route,
              ServerTime now);
  /// From a client with no probes of that kind.
  void report(const Endpoint& peer, const pb::Report& report, ServerTime now);

  /// Where the session's probes come from.
  std::optional<Route> routeOf(std::uint64_t session) const;
  std::size_t sessions() const;
  pb::Followers list(ServerTime now) const;

 private:
  struct Follower {
    Endpoint peer;
    pb::Followers::Row row;
    std::optional<Route> route{};
    std::optional<ServerTime> heard{};

    bool silent(ServerTime now) const { return !heard || now - *heard > kSilence; }
  };

  mutable std::mutex mutex_;
  std::map<std::uint64_t, Follower> sessions_;
  std::map<Endpoint, Follower> reports_;
};

}  // namespace tactus::server
