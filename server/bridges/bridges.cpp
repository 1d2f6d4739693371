#include "server/bridges/bridges.hpp"

#include "lib/midi/clock_output.hpp"
#include "lib/midi/port.hpp"

#if TACTUS_LINK
#include "server/bridges/link_bridge.hpp"
#endif

namespace tactus::server {

Bridges::Bridges(const Config& config, const Services& services,
                 [[maybe_unused]] Handlers& handlers) {
#if TACTUS_LINK
  link_ = std::make_shared<LinkBridge>(services, handlers, config.link);
#else
  if (config.link.role != "off") {
    throw Error(ErrorCode::kUnavailable, "this build has no Link; build with -DTACTUS_LINK=ON");
  }
#endif

  if (config.midi == "none") return;
  const auto output = std::make_shared<midi::ClockOutput>(
      midi::openPort(config.midi, "tactusd-midi"),
      [clock = services.identity.clock] { return ServerTime(clock.now()); }, config.midiLatency);
  midi_ = output;
  output->update(services.conductor.published()->replica.timeline);
  services.conductor.onPublish([sink = output.get()](const Published& published) {
    sink->update(published->replica.timeline);
  });
}

}  // namespace tactus::server
