#pragma once

#include <set>
#include <string>
#include <vector>

#include "server/http/message.hpp"

namespace tactus::server::http {

/// Keeps out other sites that are open in the user's browser. Their requests come from the user's
/// own address, and so would have the user's rights.
class Site {
 public:
  /// `names` are those by which the daemon may be reached, besides this machine's own.
  explicit Site(const std::vector<std::string>& names);

  /// Throws Error if the request is for a name that is not ours, or was made by another site.
  void check(const Request& request) const;

 private:
  bool isOurs(std::string_view host) const;

  std::set<std::string, std::less<>> names_;
};

/// What every response carries, to hold the browser to the same.
Fields securityHeaders();

}  // namespace tactus::server::http
