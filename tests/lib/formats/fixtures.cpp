#include "tests/lib/formats/fixtures.hpp"

#include <sstream>

#define ZLIB_CONST
#include <zlib.h>

namespace tactus::test {
namespace {

std::string twoBytes(std::size_t number) {
  return {static_cast<char>(number >> 8), static_cast<char>(number)};
}

std::string tag(const std::string& name, std::string_view inside) {
  return "<" + name + ">" + std::string(inside) + "</" + name + ">\n";
}

std::string envelope(const std::string& id, std::string_view events) {
  return tag("AutomationEnvelope", tag("EnvelopeTarget", "<PointeeId Value='" + id + "'/>") +
                                       tag("Automation", tag("Events", events)));
}

}  // namespace

std::string mapRefusal(const std::string& bytes, const formats::ImportOptions& options) {
  return refusalOf([&] { formats::importMap(bytes, options); });
}

std::string warpRefusal(const std::string& bytes, const formats::ImportOptions& options) {
  return refusalOf([&] { formats::importWarp(bytes, options); });
}

std::string fromHex(std::string_view hex) {
  std::istringstream words{std::string(hex)};
  std::string bytes;
  for (int byte = 0; words >> std::hex >> byte;) bytes.push_back(static_cast<char>(byte));
  return bytes;
}

std::string gzip(std::string_view bytes) {
  z_stream stream{};
  deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, MAX_WBITS + 16, MAX_MEM_LEVEL,
               Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&stream, bytes.size()), '\0');
  stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
  stream.avail_in = bytes.size();
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

std::string utf16(std::string_view ascii) {
  std::string bytes = "\xFF\xFE";
  for (const char letter : ascii) bytes += {letter, '\0'};
  return bytes;
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string midiFile(const std::vector<std::string>& tracks, int division, int format) {
  std::string file = "MThd" + fromHex("00 00 00 06") + twoBytes(format) + twoBytes(tracks.size()) +
                     twoBytes(division);
  for (const std::string& track : tracks) {
    const std::string events = fromHex(track + " 00 FF 2F 00");
    file += "MTrk" + twoBytes(0) + twoBytes(events.size()) + events;
  }
  return file;
}

std::string floatEvent(double beat, double bpm, std::string_view more) {
  return "<FloatEvent Time='" + decimal(beat) + "' Value='" + decimal(bpm) + "' " +
         std::string(more) + "/>\n";
}

std::string enumEvent(double beat, int code) {
  return "<EnumEvent Time='" + decimal(beat) + "' Value='" + std::to_string(code) + "'/>\n";
}

std::string liveSet(int version, std::string_view tempoEvents, std::string_view meterEvents,
                    std::string_view tracks) {
  const auto control = [&](const std::string& name, const std::string& id,
                           const std::string& manual, std::string_view events) {
    return tag(name, (version >= 9 ? "<Manual Value='" + manual + "'/>" : "") +
                         "<AutomationTarget Id='" + id + "'/>" +
                         (version < 10 ? tag("ArrangerAutomation", tag("Events", events)) : ""));
  };
  const std::string mixer = tag("Mixer", control("Tempo", "8", "111", tempoEvents) +
                                             control("TimeSignature", "10", "200", meterEvents));
  const std::string volume = envelope("3", floatEvent(kLiveBeginning, 1));
  const std::string master =
      version < 10
          ? tag("MasterChain", mixer)
          : tag("AutomationEnvelopes", tag("Envelopes", volume + envelope("10", meterEvents) +
                                                            envelope("8", tempoEvents))) +
                tag("DeviceChain", mixer);
  return "<?xml version='1.0' encoding='UTF-8'?>\n<Ableton Creator='Ableton Live " +
         std::to_string(version) + "'>\n" +
         tag("LiveSet",
             tag("Tracks", tracks) + tag(version < 12 ? "MasterTrack" : "MainTrack", master)) +
         "</Ableton>\n";
}

}  // namespace tactus::test
