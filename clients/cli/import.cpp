#include "lib/formats/import.hpp"

#include <iostream>

#include <nlohmann/json.hpp>

#include "clients/cli/import_export.hpp"
#include "clients/cli/song_file.hpp"
#include "clients/cli/tool_flags.hpp"
#include "lib/formats/words.hpp"
#include "proto/song_codec.hpp"

namespace tactus::cli {
namespace {

using formats::counted;

struct Import {
  pb::Command command;
  formats::Report report;
  /// What the command replaces.
  std::string target;
};

Import ofSong(std::string bytes, const formats::ImportOptions& options) {
  const Text text = decodeText(std::move(bytes), options.codePage);
  Import import{{}, {"Tactus song"}, "the whole song"};
  if (!text.warning.empty()) {
    // At once, because a wrong guess can be why the JSON does not parse.
    std::cerr << "warning: " << text.warning << " or give --encoding\n";
  }
  const Song song = readSongFile(text.utf8);
  *import.command.mutable_song_set() = proto::encode(song);
  import.report.taken = {counted(song.tempo.markers().size(), "tempo marker"),
                         counted(song.tempo.pins().size(), "pin"),
                         counted(song.meters.meters().size(), "meter"),
                         counted(song.clips.size(), "clip"),
                         counted(song.decks.size(), "deck"),
                         counted(song.strokes.size(), "stroke")};
  return import;
}

Import ofMap(std::string bytes, const formats::ImportOptions& options) {
  formats::ImportedMap imported = formats::importMap(std::move(bytes), options);
  Import import{{}, std::move(imported.report), "the master map"};
  pb::MapSet& set = *import.command.mutable_map_set();
  *set.mutable_map() = proto::encode(imported.tempo);
  *set.mutable_meters() = proto::encode(imported.meters).meters();
  return import;
}

Import ofClip(std::string bytes, const formats::ImportOptions& options, const std::string& clip) {
  formats::ImportedWarp imported = formats::importWarp(std::move(bytes), options);
  Import import{{}, std::move(imported.report), "the warp markers of " + quote(clip)};
  pb::WarpSet& set = *import.command.mutable_warp_set();
  set.set_clip(clip);
  *set.mutable_warp() = proto::encode(imported.warp);
  return import;
}

Import prepare(const std::string& path, const formats::ImportOptions& options,
               const std::optional<std::string>& clip) {
  std::string bytes = readBytes(path, formats::kMaxImportBytes);
  try {
    if (!looksLikeSongFile(bytes)) {
      return clip ? ofClip(std::move(bytes), options, *clip) : ofMap(std::move(bytes), options);
    }
    if (!clip && !options.track) return ofSong(std::move(bytes), options);
    throw Error(ErrorCode::kInvalid, "a song is imported whole; leave out --clip and --track");
  } catch (const Error& error) {
    if (const auto* needed = dynamic_cast<const formats::TrackNeeded*>(&error)) {
      for (const std::string& choice : needed->choices()) std::cout << choice << '\n';
    }
    throw Error(error.code(), printable(path) + ": " + error.what());
  }
}

void printReport(const Import& import, bool dryRun, bool json) {
  const formats::Report& report = import.report;
  if (json) {
    std::cout << nlohmann::json{{"format", report.format},
                                {"taken", report.taken},
                                {"left_out", report.leftOut},
                                {"notes", report.notes},
                                {"dry_run", dryRun}}
              << '\n';
    return;
  }
  std::cout << report.format << '\n';
  for (const std::string& line : report.taken) std::cout << "  took      " << line << '\n';
  for (const std::string& line : report.leftOut) std::cout << "  left out  " << line << '\n';
  for (const std::string& line : report.notes) std::cout << "  note      " << line << '\n';
  std::cout << (dryRun ? "Would replace " : "Replaced ") << import.target
            << (dryRun ? ". Nothing has changed.\n" : ". `tactus undo` takes it back.\n");
}

}  // namespace

int importFile(const Invocation& invocation) {
  ToolFlags flags(invocation.words);
  const std::optional<std::string> clip = flags.text("--clip");
  const formats::ImportOptions options{.smooth = flags.has("--smooth"),
                                       .track = flags.text("--track"),
                                       .codePage = flags.text("--encoding").value_or("")};
  const bool dryRun = flags.has("--dry-run");
  const std::string path = flags.arguments(1, std::string("import ") + kImportArguments).front();
  if (clip) checkName(*clip, "a clip's name");

  Import import = prepare(path, options, clip);
  if (!dryRun) {
    proto::Connection connection = invocation.connect();
    invocation.send(connection, std::move(import.command));
  }
  printReport(import, dryRun, invocation.json);
  return 0;
}

}  // namespace tactus::cli
