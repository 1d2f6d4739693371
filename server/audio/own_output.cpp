#include "server/audio/own_output.hpp"

#include "server/runtime/log.hpp"

#if TACTUS_AUDIO
#include "lib/audio/file/content_hash.hpp"
#include "lib/audio/output/playback.hpp"
#endif

namespace tactus::server {
namespace {

#if TACTUS_AUDIO
audio::InputFile openUnchanged(const MediaFolder& media, const ClipFile& wanted) {
  audio::InputFile file = media.open(wanted.path);
  if (audio::contentHash(file) != wanted.hash) {
    throw Error(ErrorCode::kConflict, "its file has changed; use `clip load` again");
  }
  return file;
}

std::shared_ptr<void> play(const Config& config, const Services& services,
                           const MediaFolder& media) {
  const auto playback = std::make_shared<audio::Playback>(audio::Playback::Options{
      .card = {.api = config.audio, .device = config.device, .name = "tactusd"},
      .extraLatency = config.latency,
      .open = [&media](const ClipFile& file,
                       const std::stop_token&) { return openUnchanged(media, file); },
      .now = [clock = services.identity.clock] { return LocalTime(clock.now()); },
      .mapping = [] { return std::optional(ClockMapping{}); },  // Local time is server time here.
      .warn = log::warn,
      .countXruns = [&metrics = services.metrics](std::uint64_t total) { metrics.xruns = total; },
  });
  log::info("playing through " + playback->description());

  const proto::Replica& first = services.conductor.published()->replica;
  playback->update(first.song, first.timeline, ServerTime::min());
  services.conductor.onPublish([weak = std::weak_ptr(playback)](const Published& published) {
    if (const auto live = weak.lock()) {
      live->update(published->replica.song, published->replica.timeline, published->effective);
    }
  });
  return playback;
}
#else
std::shared_ptr<void> play(const Config&, const Services&, const MediaFolder&) {
  throw Error(ErrorCode::kUnavailable, "this build has no sound; build with -DTACTUS_AUDIO=ON");
}
#endif

}  // namespace

std::shared_ptr<void> startOwnOutput(const Config& config, const Services& services,
                                     const MediaFolder& media) {
  if (config.audio == "none") return nullptr;
  try {
    return play(config, services, media);
  } catch (const Error& error) {
    if (config.audio != "auto") throw;
    log::warn(std::string("running headless: ") + error.what());
    return nullptr;
  }
}

}  // namespace tactus::server
