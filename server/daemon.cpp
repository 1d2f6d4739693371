#include "server/daemon.hpp"

#include "server/audio/own_output.hpp"
#include "server/bridges/bridges.hpp"
#include "server/commands/commands.hpp"
#include "server/http/http_server.hpp"
#include "server/osc/udp_server.hpp"
#include "server/runtime/event_loop.hpp"
#include "server/runtime/log.hpp"
#include "server/startup.hpp"
#include "server/store/store.hpp"
#include "server/stream/stream_hub.hpp"
#include "server/stream/tcp_server.hpp"
#include "version.hpp"

namespace tactus::server {
namespace {

/// Enough that a long decode leaves some for players that are fetching.
constexpr int kWorkers = 4;

void logReady(const std::vector<Endpoint>& endpoints) {
  std::string line = std::string("tactusd ") + kVersion + " is listening on";
  for (const Endpoint& endpoint : endpoints) line.append(" ").append(endpoint.toString());
  log::info(line);
}

HttpSettings httpSettings(const Config& config) {
  if (config.httpPort == 0) return {};
  return {config.endpoints(config.httpPort), config.httpNames, !config.access.token.empty()};
}

}  // namespace

void runDaemon(const Config& config) {
  raiseFileLimit();
  const Identity identity{HostClock(config.clock)};
  const Access access(config.access);
  const MediaFolder media(config.media);
  Metrics metrics;
  Followers followers;
  Handlers handlers;
  addCommands(handlers, media, followers);

  EventLoop loop(identity.clock, kWorkers);
  loop.stopOnSignals();

  State state;
  state.transport = Transport(state.song.tempo, config.lookAhead);
  const auto store = config.state.empty()
                         ? nullptr
                         : std::make_unique<Store>(config.state, loop, identity, metrics);
  const auto receipts = store ? store->restore(state) : std::vector<Receipt>();
  const auto targetSockets = addFixedTargets(config.targets, state.audience, loop.now());
  Conductor conductor(loop, std::move(state), identity.runId, store.get());
  Dispatcher dispatcher(loop, conductor, handlers, metrics);
  for (const Receipt& receipt : receipts) dispatcher.receipts().restore(receipt);
  const Services services{loop, conductor, dispatcher, identity, access, followers, metrics};

  const std::vector<Endpoint> endpoints = config.endpoints(config.port);
  StreamHub hub(services);
  const TcpServer tcp(loop, hub, endpoints);
  const HttpServer http(loop, hub, media, httpSettings(config));
  const UdpServer udp(services, endpoints, config.replyHost);
  const Bridges bridges(config, services, handlers);

  if (conductor.state().revision == 0) runStartup(config.startup, handlers, conductor);
  const auto output = startOwnOutput(config, services, media);
  if (!http.pageAddress().empty()) log::info("the web page is at " + http.pageAddress());
  logReady(endpoints);
  loop.run();
  loop.joinWorkers();
  log::info("stopped");
}

}  // namespace tactus::server
