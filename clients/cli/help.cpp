#include "clients/cli/help.hpp"

#include <algorithm>
#include <iostream>
#include <utility>

#include <tactus/error.hpp>

#include "clients/cli/tools.hpp"
#include "lib/song/names.hpp"
#include "proto/command_table.hpp"
#include "proto/rows.hpp"

namespace tactus::cli {
namespace {

constexpr const char* kUsage =
    R"(Usage: tactus [--server HOST[:PORT]] [--token T] [--json] [--expect REVISION] WORDS...

  --server   The daemon; localhost:9740 by default. Or set TACTUS_SERVER.
  --token    The daemon's token. Or set TACTUS_TOKEN.
  --json     Print the reply as JSON.
  --expect   Do nothing unless the song is still at this revision.
  --version  Print the version.

)";

constexpr const char* kReferenceHead = R"(# Commands

<!-- Made by `tactus help --markdown` from proto/tactus/commands.proto. -->

The CLI's words are the [OSC](osc.md) address: `tactus map add 16 140 linear` is `/tactus/map/add 16 140 linear`.
Beats are quarter notes. The shapes are `step`, `linear`, `linear-time`, `linear-period`, `exponential` and `curved`.

An *edit* can be undone, and a *live* change cannot; both need the right to edit. The CLI prints a reply's values with
spaces between, a row to a line, and in double quotes where one is empty or holds a space. `#name` is a list.
)";

struct Entry {
  std::string words;
  std::string usage;
  std::string help;
  std::string reply{};
  std::string kind{};
  pb::CommandInfo::Carrier carrier = pb::CommandInfo::ANY;
};

std::string joined(const std::vector<std::string>& items, const std::string& separator) {
  std::string text;
  for (const std::string& item : items) text += (text.empty() ? "" : separator) + item;
  return text;
}

Entry entryOf(const proto::CommandSpec& spec) {
  constexpr const char* kKinds[] = {"", "edit", "live"};
  Entry entry{spec.words(),        spec.usage(), spec.info->help(), "", kKinds[spec.info->kind()],
              spec.info->carrier()};
  if (entry.carrier == pb::CommandInfo::STREAM) {
    entry.usage = spec.words();
    entry.help += " Only as protobuf or JSON.";
    if (spec.result() != nullptr) entry.reply = spec.result()->name();
    return entry;
  }
  if (entry.carrier == pb::CommandInfo::OSC) entry.help += " Only over OSC.";
  if (const auto* result = spec.result()) {
    const auto* row = proto::rowTypeOf(*result);
    entry.reply = row != nullptr ? "rows of " : "";
    entry.reply += joined(proto::columnsOf(row != nullptr ? *row : *result), ", ");
  }
  return entry;
}

std::vector<Entry> entries() {
  std::vector<Entry> all;
  for (const proto::CommandSpec& spec : proto::commandTable()) all.push_back(entryOf(spec));
  for (const Tool& tool : tools()) {
    all.push_back(
        {tool.words, std::string(tool.words) + " " + tool.arguments, tool.help, "", "CLI"});
  }
  return all;
}

/// A table's cell may not hold a bare bar.
std::string cell(const std::string& text) {
  std::string escaped;
  for (const char letter : text) escaped += letter == '|' ? "\\|" : std::string(1, letter);
  return escaped;
}

void printEventTable() {
  std::cout << "\n## Events\n\nOver OSC each is `/tactus/event/<kind> <revision> <add, change or "
               "remove>` and these values. What is absent reads\nas 0, and a list gives only its "
               "length. One `/tactus/event/song` stands for more than 256 changes at once.\n\n"
               "| Kind | Values |\n|---|---|\n";
  for (int index = 0; index < pb::Change::descriptor()->field_count(); ++index) {
    const auto& kind = *pb::Change::descriptor()->field(index);
    std::vector<std::string> columns = proto::columnsOf(*kind.message_type());
    const auto after =
        std::ranges::find_if(columns, [](auto& name) { return name.starts_with("after."); });
    const bool twoSided = after != columns.end();
    columns.erase(after, columns.end());
    std::string name = kind.name();
    std::ranges::replace(name, '_', '-');
    std::cout << "| `" << name << "` | " << joined(columns, ", ")
              << (twoSided ? "; then the same for after" : "") << " |\n";
  }
}

void printReference() {
  std::cout << kReferenceHead;
  std::string section;
  for (const Entry& entry : entries()) {
    const std::size_t space = entry.words.find(' ');
    std::string title = space == std::string::npos ? "General" : entry.words.substr(0, space);
    if (entry.carrier == pb::CommandInfo::OSC || entry.words == "report") title = "Listeners";
    if (entry.kind == "CLI") title = "Only in the CLI";
    title.front() = static_cast<char>(std::toupper(title.front()));
    if (std::exchange(section, title) != title) {
      std::cout << "\n## " << title << "\n\n| Command | Kind | Does | Reply |\n|---|---|---|---|\n";
    }
    std::cout << "| `" << cell(entry.usage) << "` | " << entry.kind << " | " << cell(entry.help)
              << " | " << entry.reply << " |\n";
  }
  printEventTable();
}

}  // namespace

int printHelp(const Invocation& invocation) {
  const std::string topic = joined(invocation.words, " ");
  if (topic == "--markdown") {
    printReference();
    return 0;
  }
  if (topic.empty()) std::cout << kUsage;
  bool found = false;
  for (const Entry& entry : entries()) {
    if (entry.carrier != pb::CommandInfo::ANY) continue;
    if (topic == "--words") {
      std::cout << entry.words << '\n';
    } else if (entry.words.starts_with(topic) || topic.starts_with(entry.words + " ")) {
      std::cout << "  " << entry.usage << "\n      " << entry.help << '\n';
      if (!entry.reply.empty()) std::cout << "      Prints " << entry.reply << ".\n";
    } else {
      continue;
    }
    found = true;
  }
  if (found) return 0;
  throw Error(ErrorCode::kUnknown,
              "no command starts with " + quote(topic) + "; see `tactus help`");
}

}  // namespace tactus::cli
