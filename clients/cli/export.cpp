#include "lib/formats/export.hpp"

#include <filesystem>
#include <iostream>

#include "clients/cli/import_export.hpp"
#include "clients/cli/replace_file.hpp"
#include "clients/cli/song_file.hpp"
#include "clients/cli/tool_flags.hpp"
#include "lib/formats/convert.hpp"
#include "lib/formats/words.hpp"
#include "proto/song_codec.hpp"

namespace tactus::cli {
namespace {

namespace fs = std::filesystem;

enum class Format { kMidi, kCsv, kLabels, kSong };

Format formatOf(const fs::path& path, const std::optional<std::string>& flag) {
  const std::string name = formats::lowerCase(flag ? '.' + *flag : path.extension().string());
  if (name == ".mid" || name == ".midi") return Format::kMidi;
  if (name == ".csv") return Format::kCsv;
  if (name == ".txt" || name == ".labels") return Format::kLabels;
  if (name == ".json") return Format::kSong;
  throw Error(ErrorCode::kInvalid,
              "name the file .mid, .csv, .txt (Audacity labels) or .json (the whole song), or give "
              "--format midi, csv, labels or json");
}

std::string mapAs(Format format, const TempoMap& tempo, const MeterMap& meters,
                  std::optional<double> beats) {
  if (format == Format::kCsv) return formats::toCsv(tempo, meters);
  const Beats end = beats ? Beats(*beats) : formats::defaultEnd(tempo, meters);
  return format == Format::kMidi ? formats::toMidi(tempo, meters, end)
                                 : formats::toAudacityLabels(tempo, meters, end);
}

std::string clipAs(Format format, const Clip& clip, const std::string& name,
                   std::optional<double> beats) {
  if (clip.stiffness) std::cerr << "warning: left out the clip's stiffness; a song file keeps it\n";
  if (format == Format::kCsv) return formats::toCsv(clip.warp, name);
  if (format == Format::kLabels) return formats::toAudacityLabels(clip.warp);
  formats::Report report;
  const TempoMap tempo = formats::toTempoMap(clip.warp, report);
  for (const std::string& line : report.leftOut) std::cerr << "warning: left out " << line << '\n';
  return mapAs(format, tempo, {}, beats);
}

}  // namespace

int exportFile(const Invocation& invocation) {
  ToolFlags flags(invocation.words);
  const std::optional<std::string> clip = flags.text("--clip");
  const std::optional<std::string> formatName = flags.text("--format");
  const std::optional<double> beats = flags.number("--beats");
  const fs::path path = flags.arguments(1, std::string("export ") + kExportArguments).front();
  const Format format = formatOf(path, formatName);
  if (clip && format == Format::kSong) {
    throw Error(ErrorCode::kInvalid, "a song is exported whole; leave out --clip");
  }

  pb::Command get;
  get.mutable_song_get();
  proto::Connection connection = invocation.connect();
  const Song song = proto::decode(invocation.send(connection, std::move(get)).song());
  const std::string bytes = format == Format::kSong ? writeSongFile(song)
                            : clip                  ? clipAs(format, song.clip(*clip), *clip, beats)
                                                    : mapAs(format, song.tempo, song.meters, beats);
  if (path == "-") {
    std::cout << bytes;
  } else {
    replaceFile(path, [&](std::ostream& out) { out << bytes; });
  }
  return 0;
}

}  // namespace tactus::cli
