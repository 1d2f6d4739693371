#include "server/http/http_server.hpp"

#include <list>

#include "server/http/http_session.hpp"
#include "server/http/routes.hpp"
#ifdef TACTUS_WEB
#include "server/http/sound_routes.hpp"
#endif

namespace tactus::server {

struct HttpServer::Parts {
  Parts(const Services& services, const HttpSettings& settings)
      : router(http::Site(settings.names), services.access, services.metrics) {}

  http::Router router;
  std::shared_ptr<http::Commons> commons;
  std::list<Listener> listeners;
  std::string pageAddress;
#ifdef TACTUS_WEB
  std::optional<http::SoundRoutes> sound;
#endif
};

HttpServer::HttpServer(EventLoop& loop, StreamHub& hub, [[maybe_unused]] const MediaFolder& media,
                       const HttpSettings& settings)
    : parts_(std::make_unique<Parts>(hub.services(), settings)) {
  http::Router& router = parts_->router;
  const auto arriving = std::make_shared<std::atomic<std::size_t>>(0);
  const auto commons = parts_->commons = std::make_shared<http::Commons>(hub, router, arriving);
  for (const Endpoint& endpoint : settings.endpoints) {
    parts_->listeners.emplace_back(loop, endpoint, "--http-port",
                                   [commons](auto socket, const auto& peer) {
                                     http::serveHttp(commons, std::move(socket), peer);
                                   });
  }
  http::addMonitoringRoutes(router, hub.services());
  http::addRequestRoute(router, hub.services(), arriving);
#ifdef TACTUS_WEB
  if (settings.endpoints.empty()) return;
  http::addPageRoutes(router, settings.hasToken ? Right::kNone : Right::kFollow);
  http::addMediaRoutes(router, loop, media);
  parts_->sound.emplace(router, hub.services(), media);
  const Endpoint& first = settings.endpoints.front();
  const std::string local = "localhost:" + std::to_string(first.port);
  parts_->pageAddress = "http://" + (first.address.isAny() ? local : first.toString()) + "/";
#endif
}

HttpServer::~HttpServer() { parts_->commons->webSockets.clear(); }

const std::string& HttpServer::pageAddress() const { return parts_->pageAddress; }

}  // namespace tactus::server
