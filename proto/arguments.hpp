#pragma once

#include <string>

#include <google/protobuf/message.h>

#include "proto/atom.hpp"

namespace tactus::proto {

/// Fills the fields of `message` in order. Throws Error, naming the argument at fault.
void readArguments(const Atoms& atoms, google::protobuf::Message& message);

/// What readArguments takes, as in "BEAT BPM [SHAPE [CURVE]]".
std::string describeArguments(const google::protobuf::Descriptor& type);

/// "NEW-BEAT" for new_beat.
std::string argumentName(const google::protobuf::FieldDescriptor& field);

}  // namespace tactus::proto
