#include "server/config/settings.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <iterator>
#include <sstream>

#include "lib/formats/words.hpp"
#include "lib/song/names.hpp"

namespace tactus::server {
namespace {

using Text = const std::string&;

constexpr int kLastPort = 65535;

std::vector<std::string> items(std::string list) {
  std::replace(list.begin(), list.end(), ',', ' ');
  std::istringstream stream(list);
  return {std::istream_iterator<std::string>(stream), {}};
}

std::string oneOf(std::string text, const std::string& choices) {
  text = formats::lowerCase(text);
  const auto known = items(choices);
  if (std::find(known.begin(), known.end(), text) != known.end()) return text;
  throw Error(ErrorCode::kInvalid, quote(text) + " is not one of " + choices);
}

}  // namespace

double numberBetween(const std::string& text, double least, double most) {
  double number = NAN;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, number).ptr == end && number >= least && number <= most) {
    return number;
  }
  throw Error(ErrorCode::kRange,
              quote(text) + " is not a number from " + decimal(least) + " to " + decimal(most));
}

int wholeBetween(const std::string& text, int least, int most) {
  const double number = numberBetween(text, least, most);
  if (number != std::floor(number))
    throw Error(ErrorCode::kInvalid, quote(text) + " is not a whole number");
  return static_cast<int>(number);
}

std::span<const Setting> settings() {
  static const std::vector<Setting> table{
      {"state", "state", "DIR", "Keep the song in this folder. Without it, nothing is saved.",
       [](Config& config, Text text) { config.state = text; }, true},
      {"media", "media", "DIR", "The folder of the clips' files; the current one by default.",
       [](Config& config, Text text) { config.media = text; }, true},
      {"listen", "listen", "ADDR", "Addresses to listen on, or loopback (the default), or all.",
       [](Config& config, Text text) {
         config.listen = items(text);
         config.endpoints(0);
       }},
      {"port", "port", "PORT", "For OSC and probes on UDP, and protobuf on TCP; 9740 by default.",
       [](Config& config, Text text) { config.port = wholeBetween(text, 1, kLastPort); }},
      {"http_port", "http-port", "PORT",
       "For the web page and metrics; 9741 by default, 0 for none.",
       [](Config& config, Text text) { config.httpPort = wholeBetween(text, 0, kLastPort); }},
      {"http_names", "http-names", "NAMES",
       "Host names that the HTTP port answers to, besides localhost and this machine's own.",
       [](Config& config, Text text) { config.httpNames = items(text); }},
      {"audio", "audio", "API",
       "Play the decks here: none (the default), auto, jack, alsa or pulse.",
       [](Config& config, Text text) {
         config.audio = oneOf(text, "none, auto, jack, alsa, pulse");
       }},
      {"device", "device", "NAME", "Part of the name of the sound card to play on.",
       [](Config& config, Text text) { config.device = text; }},
      {"latency_ms", "latency", "MS", "Delay after the sound card: play this much earlier.",
       [](Config& config, Text text) {
         config.latency = fromSeconds(numberBetween(text, -1000, 1000) / 1000);
       }},
      {"clock", "clock", "CLOCK",
       "monotonic (the default), or tai where PTP or chrony disciplines it.",
       [](Config& config, Text text) {
         config.clock =
             oneOf(text, "monotonic, tai") == "tai" ? ClockKind::kTai : ClockKind::kMonotonic;
       }},
      {"look_ahead_ms", "look-ahead", "MS",
       "How long before it is heard a change is announced; 100 by default.",
       [](Config& config, Text text) {
         config.lookAhead = fromSeconds(numberBetween(text, 0, 2000) / 1000);
       }},
      {"log_level", "log-level", "LEVEL", "debug, info (the default), warning or error.",
       [](Config& config, Text text) {
         config.logLevel = oneOf(text, "debug, info, warning, error");
       }},
      {"midi", "midi", "API[:PORT]",
       "Send MIDI clock through alsa or jack, to a port if one is named.",
       [](Config& config, Text text) { config.midi = text; }},
      {"midi_latency_ms", "midi-latency", "MS", "Send MIDI clock this much earlier.",
       [](Config& config, Text text) {
         config.midiLatency = fromSeconds(numberBetween(text, -1000, 1000) / 1000);
       }},
      {"link.role", "link", "ROLE",
       "Toward Ableton Link at the start: off (the default), lead or follow.",
       [](Config& config, Text text) { config.link.role = oneOf(text, "off, lead, follow"); }},
      {"link.peer_changes", "link-peer-changes", "ANSWER",
       "While leading Link, overrule (the default) or accept a peer's tempo.",
       [](Config& config, Text text) {
         config.link.acceptsTempo = oneOf(text, "overrule, accept") == "accept";
       }},
      {"access.follow", "follow", "HOSTS",
       "Who may follow: CIDR blocks, loopback, subnets (the default), all or none.",
       [](Config& config, Text text) { config.access.follow = HostList::parse(items(text)); }},
      {"access.edit", "edit", "HOSTS", "Who may edit, in the same form; loopback by default.",
       [](Config& config, Text text) { config.access.edit = HostList::parse(items(text)); }},
      {"access.reply_host", "reply-host", "HOST",
       "Behind a proxy such as Docker's, the host of the ports that editors name.",
       [](Config& config, Text text) {
         if (!text.empty())
           config.replyHost = std::ranges::min(HostPort{text, 0}.resolve()).address;
       }},
      {"access.token", "token", "T", "A secret that gives any host the right to edit.",
       [](Config& config, Text text) { config.access.token = text; }},
      {"access.token_grants", "token-grants", "RIGHT",
       "What the token gives: edit (the default) or follow.",
       [](Config& config, Text text) {
         config.access.tokenGrants =
             oneOf(text, "edit, follow") == "edit" ? Right::kEdit : Right::kFollow;
       }},
  };
  return table;
}

}  // namespace tactus::server
