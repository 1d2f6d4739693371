#include "lib/formats/import.hpp"

#include "lib/formats/convert.hpp"
#include "lib/formats/gzip.hpp"
#include "lib/formats/readers.hpp"
#include "lib/formats/words.hpp"
#include "lib/formats/xml.hpp"

namespace tactus::formats {
namespace {

constexpr const char* kKnownFormats =
    "Tactus imports MIDI files, Live sets, Traktor NML, rekordbox XML, beat lists and its own "
    "song JSON";

Reading readXml(std::string text, const ImportOptions& options, Target target) {
  const Xml xml(std::move(text));
  const std::string_view root = xml.root().name();
  if (root == "NML") return readTraktor(xml, options);
  if (root == "DJ_PLAYLISTS") return readRekordbox(xml, options);
  if (root != "Ableton") {
    xml.refuse(xml.root(), "XML that starts with " + quote(root) + " is foreign; " + kKnownFormats);
  }
  const bool wantsClip = target == Target::kClip || options.track;
  return wantsClip ? readLiveClip(xml, options) : readLiveTempo(xml, options);
}

Reading readText(std::string bytes, const ImportOptions& options, Target target) {
  const std::string codePage =
      options.codePage.empty() ? declaredCodePage(bytes) : options.codePage;
  Text text = decodeText(std::move(bytes), codePage);
  if (trim(text.utf8).empty()) refuseOffset(0, "the file is empty");

  if (!trim(text.utf8).starts_with('<')) {
    // Only its numbers are used, so a guessed code page cannot matter.
    Reading reading = readBeatList(text.utf8, target);
    if (options.track) reading.report.notes.emplace_back("--track has no use: this is one list");
    return reading;
  }
  Reading reading = readXml(std::move(text.utf8), options, target);
  if (!text.warning.empty()) reading.report.notes.push_back(text.warning + " or give --encoding");
  return reading;
}

Reading read(std::string bytes, const ImportOptions& options, Target target) {
  if (isGzip(bytes)) bytes = gunzip(bytes, kMaxImportBytes);
  if (isMidi(bytes)) return readMidi(bytes, options);
  if (bytes.starts_with("RIFF")) {
    refuseOffset(0, "this is audio; `tactus clip load` takes it, with its length in beats");
  }
  if (looksBinary(bytes)) refuseOffset(0, std::string("the format is foreign; ") + kKnownFormats);
  return readText(std::move(bytes), options, target);
}

}  // namespace

ImportedMap importMap(std::string bytes, const ImportOptions& options) {
  auto [timing, meters, report] = read(std::move(bytes), options, Target::kMap);
  const auto* warp = std::get_if<WarpMap>(&timing);
  const TempoMap tempo = warp ? toTempoMap(*warp, report) : std::get<TempoMap>(timing);

  report.taken.push_back("an initial tempo of " + rounded(tempo.initialBpm()) + " BPM");
  report.taken.push_back(counted(tempo.markers().size(), "tempo marker"));
  if (!tempo.pins().empty()) report.taken.push_back(counted(tempo.pins().size(), "pin"));
  report.taken.push_back(counted(meters.meters().size(), "meter"));
  return {tempo, meters, std::move(report)};
}

ImportedWarp importWarp(std::string bytes, const ImportOptions& options) {
  auto [timing, meters, report] = read(std::move(bytes), options, Target::kClip);
  const auto* tempo = std::get_if<TempoMap>(&timing);
  const WarpMap warp = tempo ? toWarpMap(*tempo) : std::get<WarpMap>(timing);

  report.taken.push_back(counted(warp.markers().size(), "warp marker") + ", with beat 0 at " +
                         rounded(warp.secondsAt(Beats(0)).value) + " s");
  report.taken.push_back("an end tempo of " + rounded(warp.endTempo()) + " BPM");
  if (!meters.meters().empty()) {
    report.leftOut.push_back(counted(meters.meters().size(), "meter") + ": a clip has none");
  }
  return {warp, std::move(report)};
}

}  // namespace tactus::formats
