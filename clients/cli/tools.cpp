#include "clients/cli/tools.hpp"

#include <iostream>

#include "clients/cli/help.hpp"
#include "clients/cli/import_export.hpp"
#include "clients/cli/render.hpp"
#include "clients/cli/stiffness_solve.hpp"
#include "clients/cli/watch.hpp"
#include "lib/song/names.hpp"
#include "proto/command_table.hpp"
#include "proto/json.hpp"
#include "proto/rows.hpp"
#include "version.hpp"

namespace tactus::cli {
namespace {

constexpr Tool kTools[] = {
    {"help", "[WORDS]... | --markdown | --words", "Explains all commands, or those that start so.",
     printHelp},
    {"import", kImportArguments, "Reads a tempo map, a beat grid or a whole song.", importFile},
    {"export", kExportArguments, "Writes the map, a clip's markers or the whole song.", exportFile},
    {"render", kRenderArguments,
     "Writes a clip, or all that is playing, from beat 0 under the map, as a float WAV file.",
     render},
    {"stiffness solve", "FILE.json", "Solves one chain of springs, offline, and prints JSON.",
     solveStiffness},
    {"watch", kWatchArguments,
     "Shows bar, beat, tempo, sync quality and events, live. --trace prints `unix_ns beat bpm`.",
     watch},
};

/// In quotes if a shell-like reader would not take it as one value.
std::string field(const proto::Atom& atom) {
  std::string text = printable(proto::toText(atom));
  if (!text.empty() && text.find(' ') == std::string::npos && text.front() != '"') return text;
  std::string quoted = "\"";
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') quoted += '\\';
    quoted += letter;
  }
  return quoted + '"';
}

void printResult(const pb::Result& result, bool json) {
  if (json) {
    const auto* content = proto::contentOf(result);
    std::cout << (content != nullptr ? proto::toJson(*content) : "{}") << '\n';
    return;
  }
  for (const proto::Atoms& row : proto::rowsOf(result)) {
    for (const proto::Atom& atom : row)
      std::cout << (&atom == row.data() ? "" : " ") << field(atom);
    std::cout << '\n';
  }
}

}  // namespace

std::span<const Tool> tools() { return kTools; }

int run(Invocation invocation) {
  auto& words = invocation.words;
  if (words.empty()) words = {"help"};
  if (words.front() == "--version") {
    std::cout << "tactus " << kVersion << '\n';
    return 0;
  }
  for (const Tool& tool : tools()) {
    const bool twoWords = words.size() > 1 && words[0] + " " + words[1] == tool.words;
    if (!twoWords && words[0] != tool.words) continue;
    words.erase(words.begin(), words.begin() + (twoWords ? 2 : 1));
    return tool.run(invocation);
  }

  pb::Command command = proto::parseWords(words);
  proto::Connection connection = invocation.connect();
  printResult(invocation.send(connection, std::move(command)), invocation.json);
  return 0;
}

}  // namespace tactus::cli
