#include "clients/bela/settings.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <locale>
#include <sstream>

#include <tactus/error.hpp>

namespace tactus {
namespace bela {
namespace {

constexpr int kLastPort = 65535;
constexpr int kLastPin = 15;
constexpr int kMostVoices = 256;
constexpr int kMostPulsesPerBeat = 96;
constexpr double kLoudestClick = 16;
/// Changes are announced 100 ms ahead, and must still arrive in time.
constexpr double kMostLatencyMs = 50;

std::string trimmed(const std::string& text) {
  const char* const kBlanks = " \t\r";
  const std::size_t first = text.find_first_not_of(kBlanks);
  if (first == std::string::npos) return "";
  return text.substr(first, text.find_last_not_of(kBlanks) + 1 - first);
}

double number(const std::string& text, double least, double most) {
  std::istringstream stream(text);
  stream.imbue(std::locale::classic());
  double value = 0;
  if (stream >> value && stream.eof() && value >= least && value <= most) return value;
  throw Error(ErrorCode::kRange,
              "'" + text + "' is not a number from " + decimal(least) + " to " + decimal(most));
}

int whole(const std::string& text, int least, int most) {
  const double value = number(text, least, most);
  if (value != std::floor(value)) throw Error(ErrorCode::kInvalid, "give a whole number");
  return static_cast<int>(value);
}

int pin(const std::string& text) { return text == "none" ? kNoPin : whole(text, 0, kLastPin); }

std::vector<std::string> names(const std::string& text) {
  std::vector<std::string> list;
  std::istringstream stream(text);
  for (std::string name; std::getline(stream, name, ',');) list.push_back(trimmed(name));
  return list;
}

/// An IPv6 address needs brackets only if a port follows it.
void setServer(Settings& settings, std::string text) {
  const std::size_t colon = text.rfind(':');
  if (colon != std::string::npos && (text.find(':') == colon || text[colon - 1] == ']')) {
    settings.port = whole(text.substr(colon + 1), 1, kLastPort);
    text.erase(colon);
  }
  const bool bracketed = !text.empty() && text.front() == '[' && text.back() == ']';
  settings.host = bracketed ? text.substr(1, text.size() - 2) : text;
}

void set(Settings& settings, const std::string& key, const std::string& value) {
  if (key == "server") {
    setServer(settings, value);
  } else if (key == "token") {
    settings.token = value;
  } else if (key == "name") {
    settings.name = value;
  } else if (key == "samples") {
    settings.samples = value.empty() ? "." : value;
  } else if (key == "play") {
    settings.play = names(value);
  } else if (key == "voices") {
    settings.voices = whole(value, 1, kMostVoices);
  } else if (key == "click") {
    settings.click = number(value, 0, kLoudestClick);
  } else if (key == "latency_ms") {
    settings.latencyMs = number(value, -kMostLatencyMs, kMostLatencyMs);
  } else if (key == "pulse_pin") {
    settings.pulsePin = pin(value);
  } else if (key == "pulses_per_beat") {
    settings.pulsesPerBeat = whole(value, 1, kMostPulsesPerBeat);
  } else if (key == "tap_pin") {
    settings.tapPin = pin(value);
  } else {
    throw Error(ErrorCode::kUnknown,
                "there is no setting '" + key +
                    "'; there are server, token, name, samples, play, voices, click, latency_ms, "
                    "pulse_pin, pulses_per_beat and tap_pin");
  }
}

void readLine(Settings& settings, const std::string& line) {
  if (line.empty() || line.front() == '#') return;
  const std::size_t equals = line.find('=');
  if (equals == std::string::npos) throw Error(ErrorCode::kInvalid, "write it as KEY = VALUE");
  set(settings, trimmed(line.substr(0, equals)), trimmed(line.substr(equals + 1)));
}

}  // namespace

bool Settings::plays(const std::string& part) const {
  return play.empty() || std::find(play.begin(), play.end(), part) != play.end();
}

Settings parseSettings(const std::string& text) {
  const std::string byteOrderMark = "\xEF\xBB\xBF";
  const bool marked = text.compare(0, byteOrderMark.size(), byteOrderMark) == 0;
  std::istringstream lines(marked ? text.substr(byteOrderMark.size()) : text);
  Settings settings;
  std::string line;
  for (int count = 1; std::getline(lines, line); ++count) {
    try {
      readLine(settings, trimmed(line));
    } catch (const Error& error) {
      throw Error(error.code(), "line " + std::to_string(count) + ": " + error.what());
    }
  }
  if (settings.host.empty()) {
    throw Error(ErrorCode::kInvalid, "no daemon is named; add a line `server = HOST`");
  }
  if (settings.pulsePin != kNoPin && settings.pulsePin == settings.tapPin) {
    throw Error(ErrorCode::kConflict, "pulse_pin and tap_pin are the same; give each its own");
  }
  return settings;
}

Settings readSettings(const std::string& path) {
  std::ifstream file(path);
  if (!file) {
    throw Error(ErrorCode::kNotFound, "cannot read " + path + "; put it in the project's folder");
  }
  std::ostringstream text;
  text << file.rdbuf();
  try {
    return parseSettings(text.str());
  } catch (const Error& error) {
    throw Error(error.code(), path + ": " + error.what());
  }
}

}  // namespace bela
}  // namespace tactus
