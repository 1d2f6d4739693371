#include "proto/command_table.hpp"

#include <algorithm>

#include <tactus/error.hpp>
#include <tactus/limits.hpp>

#include "lib/song/names.hpp"
#include "proto/arguments.hpp"

namespace tactus::proto {
namespace {

constexpr std::string_view kRoot = "/tactus/";

std::string replaced(std::string text, char from, char to) {
  std::replace(text.begin(), text.end(), from, to);
  return text;
}

template <typename Test>
const CommandSpec* findSpec(Test test) {
  const auto found = std::find_if(commandTable().begin(), commandTable().end(), test);
  return found == commandTable().end() ? nullptr : &*found;
}

/// Lists the commands that share the first of `words`, or else all first words.
[[noreturn]] void refuseUnknown(std::string_view asked, const std::string& words) {
  const std::string group = words.substr(0, words.find(' '));
  std::string siblings;
  std::string groups;
  for (const CommandSpec& spec : commandTable()) {
    const std::string first = spec.words().substr(0, spec.words().find(' '));
    if (first == group) siblings.append(", ").append(spec.words());
    if (!groups.ends_with(" " + first)) groups.append(", ").append(first);
  }
  throw Error(ErrorCode::kUnknown, "there is no command " + quote(asked) + "; " +
                                       (siblings.empty() ? "commands start with" + groups.substr(1)
                                                         : "try" + siblings.substr(1)));
}

}  // namespace

std::string CommandSpec::arguments() const { return describeArguments(*field->message_type()); }

std::string CommandSpec::usage() const {
  const std::string list = arguments();
  return list.empty() ? words() : words() + " " + list;
}

const google::protobuf::Descriptor* CommandSpec::result() const {
  const auto* answer = pb::Result::descriptor()->FindFieldByName(info->result());
  return answer != nullptr ? answer->message_type() : nullptr;
}

const std::vector<CommandSpec>& commandTable() {
  static const std::vector<CommandSpec> table = [] {
    const auto& kinds = *pb::Command::descriptor()->FindOneofByName("kind");
    std::vector<CommandSpec> specs;
    for (int index = 0; index < kinds.field_count(); ++index) {
      const auto* field = kinds.field(index);
      const pb::CommandInfo& info = field->options().GetExtension(pb::info);
      specs.push_back({field, &info, std::string(kRoot) + replaced(info.words(), ' ', '/')});
    }
    return specs;
  }();
  return table;
}

const CommandSpec& specOf(const pb::Command& command) {
  const auto* field = pb::Command::descriptor()->FindFieldByNumber(command.kind_case());
  if (field != nullptr) return commandTable()[field->index_in_oneof()];
  throw Error(ErrorCode::kUnknown,
              "the command is empty, or newer than this daemon; see commands.proto");
}

const CommandSpec& specAt(std::string_view address) {
  if (const auto* spec = findSpec([&](const auto& each) { return each.address == address; })) {
    return *spec;
  }
  if (!address.starts_with(kRoot)) {
    throw Error(ErrorCode::kUnknown,
                "there is no command " + quote(address) + "; addresses start with /tactus/");
  }
  refuseUnknown(address, replaced(std::string(address.substr(kRoot.size())), '/', ' '));
}

pb::Command makeCommand(const CommandSpec& spec, const Atoms& arguments) {
  if (spec.info->carrier() == pb::CommandInfo::STREAM) {
    throw Error(ErrorCode::kInvalid, "`" + spec.words() + "` must be sent as protobuf or JSON");
  }
  pb::Command command;
  command.set_float32(std::any_of(arguments.begin(), arguments.end(), [](const Atom& atom) {
    return std::holds_alternative<float>(atom);
  }));
  try {
    readArguments(arguments, *pb::Command::GetReflection()->MutableMessage(&command, spec.field));
  } catch (const Error& error) {
    throw Error(error.code(), error.what() + ("; usage: " + spec.usage()));
  }
  return command;
}

pb::Command parseWords(std::span<const std::string> words) {
  std::string name;
  for (std::size_t count = 1; count <= std::min<std::size_t>(2, words.size()); ++count) {
    name += (count > 1 ? " " : "") + words[count - 1];
    if (const auto* spec = findSpec([&](const auto& each) { return each.words() == name; })) {
      return makeCommand(*spec, Atoms(words.begin() + count, words.end()));
    }
  }
  refuseUnknown(name, name);
}

const google::protobuf::Message& argumentsOf(const pb::Command& command) {
  return pb::Command::GetReflection()->GetMessage(command, specOf(command).field);
}

void checkNumbers(const pb::Command& command) {
  const auto& arguments = argumentsOf(command);
  for (int index = 0; index < arguments.GetDescriptor()->field_count(); ++index) {
    const auto* field = arguments.GetDescriptor()->field(index);
    if (field->is_repeated() || field->type() != field->TYPE_DOUBLE) continue;
    checkFinite(arguments.GetReflection()->GetDouble(arguments, field),
                argumentName(*field).c_str());
  }
}

}  // namespace tactus::proto
