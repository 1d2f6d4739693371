#include "server/http/site.hpp"

#include <array>

#include <unistd.h>

#include "lib/formats/words.hpp"
#include "lib/song/names.hpp"

namespace tactus::server::http {
namespace {

std::string machineName() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return formats::lowerCase(name.data());
}

std::string_view withoutPort(std::string_view host) {
  if (host.starts_with('[')) return host.substr(1, host.find(']') - 1);
  return host.substr(0, host.find(':'));
}

bool madeByAnotherSite(const Request& request, const std::string& host) {
  if (request.headers.contains("origin")) {
    const std::string origin = formats::lowerCase(request.header("origin"));
    return origin != "http://" + host && origin != "https://" + host;
  }
  // An image or a script is fetched with no Origin. A link to the page itself does no harm.
  const std::string_view site = request.header("sec-fetch-site");
  const bool link = request.path == "/" && request.header("sec-fetch-dest") == "document";
  return (site == "cross-site" || site == "same-site") && !link;
}

}  // namespace

Site::Site(const std::vector<std::string>& names) {
  const std::string machine = machineName();
  names_ = {"localhost", machine, machine.substr(0, machine.find('.')) + ".local"};
  for (const std::string& name : names) names_.emplace(withoutPort(formats::lowerCase(name)));
}

void Site::check(const Request& request) const {
  const std::string host = formats::lowerCase(request.header("host"));
  if (!host.empty() && !isOurs(withoutPort(host))) {
    throw Error(ErrorCode::kDenied,
                "the daemon does not answer to the name " + quote(withoutPort(host)) +
                    "; use its address, or add the name to http_names (--http-names)");
  }
  if (madeByAnotherSite(request, host)) {
    throw Error(ErrorCode::kDenied,
                "another site may not use the daemon; open the daemon's own page");
  }
}

// A site can point its own name at our address, but it cannot make a number its name.
bool Site::isOurs(std::string_view host) const {
  return names_.contains(host) || Address::parse(host).has_value();
}

Fields securityHeaders() {
  return {
      {"Content-Security-Policy",
       "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src 'self'; "
       "connect-src 'self'; media-src blob:; base-uri 'none'; form-action 'none'; "
       "frame-ancestors 'none'; require-trusted-types-for 'script'"},
      {"Cache-Control", "no-store"},
      {"Cross-Origin-Resource-Policy", "same-origin"},
      {"Referrer-Policy", "same-origin"},
      {"X-Content-Type-Options", "nosniff"},
  };
}

}  // namespace tactus::server::http
