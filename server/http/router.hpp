#pragma once

#include <exception>
#include <map>
#include <string>

#include "server/access/access.hpp"
#include "server/core/metrics.hpp"
#include "server/http/site.hpp"
#include "server/runtime/scheduler.hpp"

namespace tactus::server::http {

/// Finds a request's route, and lets it in only if its site and its sender have the right.
class Router {
 public:
  /// Runs on the song's thread, and is told the sender's right.
  using Open = std::function<Exchange(const Request&, Right)>;

  struct Route {
    Right needs = Right::kFollow;
    Open open;
    /// For what tells nothing, and so may be asked by any name.
    bool anySite = false;
  };

  Router(Site site, const Access& access, Metrics& metrics)
      : site_(std::move(site)), access_(access), metrics_(metrics) {}

  /// A route for GET serves HEAD too.
  void add(const std::string& method, const std::string& path, Route route);

  /// Throws Error.
  Exchange open(const Request& request) const;

  const Site& site() const { return site_; }

  /// A counted refusal, as a Reply in JSON. Thread-safe.
  Response refusal(const std::exception& fault) const;

  /// An exchange in which a worker makes the response, or the refusal if `work` throws.
  Exchange onWorker(Scheduler& workers, std::function<Response()> work) const;

 private:
  Site site_;
  const Access& access_;
  Metrics& metrics_;
  /// By path, then by method.
  std::map<std::string, std::map<std::string, Route>> routes_;
};

/// An exchange whose response is ready.
Exchange answerWith(Response response);

}  // namespace tactus::server::http
