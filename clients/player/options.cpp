#include "clients/player/options.hpp"

#include <cmath>
#include <cstdlib>

#include <CLI/CLI.hpp>

#include "lib/audio/clip_cache.hpp"
#include "version.hpp"

namespace tactus::player {
namespace {

constexpr int kMostLatencyMs = 1000;
constexpr int kFewestBlockFrames = 16;
constexpr int kMostBlockFrames = 8192;
/// JACK allows no more.
constexpr std::size_t kLongestName = 63;

Nanoseconds checkedLatency(const char* flag, double milliseconds) {
  if (std::abs(milliseconds) <= kMostLatencyMs) return fromSeconds(milliseconds / 1000);
  throw CLI::ValidationError(flag, "give milliseconds from -1000 to 1000");
}

}  // namespace

std::variant<Options, int> parseOptions(int argc, const char* const* argv) {
  Options options;
  options.card.name = "tactus-player";
  std::string cache = audio::ClipCache::defaultFolder();
  std::string clock = "tai";
  double latencyMs = 0;
  double midiLatencyMs = 0;

  CLI::App app("Follows a Tactus daemon and plays its decks in sync.", "tactus-player");
  app.set_version_flag("--version", std::string("tactus-player ") + kVersion);
  const auto add = [&](const std::string& flag, const char* type, auto& value, const char* help) {
    std::string variable = "TACTUS_";
    for (const char letter : flag)
      variable += letter == '-' ? '_' : static_cast<char>(std::toupper(letter));
    return app.add_option("--" + flag, value, help)->type_name(type)->envname(variable);
  };
  add("server", "HOST[:PORT]", options.session.server, "The daemon; this host by default");
  add("token", "T", options.session.token, "The daemon's token, if it asks for one");
  add("audio", "API", options.card.api,
      "auto (the default), jack, alsa or pulse; with --midi, none too");
  add("name", "NAME", options.card.name, "What JACK and `tactus followers` call this player");
  add("deck", "NAME", options.decks, "Play only this deck, `click` or `strokes`; may be repeated");
  add("latency", "MS", latencyMs, "Delay after the sound card: play this much earlier");
  add("device", "NAME", options.card.device, "Part of the sound card's name");
  add("channels", "N", options.card.channels, "How many outputs to open")
      ->check(CLI::Range(1, kMaxChannel + 1));
  add("block", "FRAMES", options.card.blockFrames, "Block size, 256 by default; JACK sets its own")
      ->check(CLI::Range(kFewestBlockFrames, kMostBlockFrames));
  add("midi", "API[:PORT]", options.midi,
      "Send MIDI clock through alsa or jack, to a port if one is named");
  add("midi-latency", "MS", midiLatencyMs, "Send MIDI clock this much earlier");
  add("cache", "DIR", cache, "Where clips are kept; ~/.cache/tactus/clips by default");
  add("clock", "KIND", clock, "tai (the default) uses this host's TAI clock if the daemon does")
      ->check(CLI::IsMember({"monotonic", "tai"}));

  try {
    app.parse(argc, argv);
    options.latency = checkedLatency("--latency", latencyMs);
    options.midiLatency = checkedLatency("--midi-latency", midiLatencyMs);
    if (options.card.name.empty() || options.card.name.size() > kLongestName) {
      throw CLI::ValidationError("--name", "give 1 to 63 bytes");
    }
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
  }
  options.session.name = options.card.name;
  options.session.trustTai = clock == "tai";
  options.cache = cache;
  return options;
}

}  // namespace tactus::player
