#pragma once

// The commands, as commands.proto lists them, and the way from words and atoms to a pb::Command.

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <tactus/commands.pb.h>

#include "proto/atom.hpp"

namespace tactus::proto {

struct CommandSpec {
  const google::protobuf::FieldDescriptor* field;  ///< Of pb::Command.
  const pb::CommandInfo* info;
  std::string address;  ///< "/tactus/map/add"

  const std::string& words() const { return info->words(); }
  /// "BEAT BPM [SHAPE [CURVE]]"
  std::string arguments() const;
  /// The words, then the arguments.
  std::string usage() const;
  /// What it answers with, or null.
  const google::protobuf::Descriptor* result() const;
};

/// In the schema's order.
const std::vector<CommandSpec>& commandTable();

/// These throw kUnknown, naming what is near.
const CommandSpec& specOf(const pb::Command& command);
const CommandSpec& specAt(std::string_view address);

/// Throws Error, giving the usage, on too few or too many arguments or one of the wrong type.
pb::Command makeCommand(const CommandSpec& spec, const Atoms& arguments);
/// From a command line, such as {"map", "add", "16", "140"}.
pb::Command parseWords(std::span<const std::string> words);

/// The message that holds the command's arguments.
const google::protobuf::Message& argumentsOf(const pb::Command& command);
/// Throws Error if an argument is NaN or infinite, as one that came as protobuf may be.
void checkNumbers(const pb::Command& command);

}  // namespace tactus::proto
