#pragma once

// Results and changes as flat values, for OSC and the command line.

#include <string>
#include <vector>

#include "proto/atom.hpp"

namespace google::protobuf {
class Descriptor;
class Message;
}  // namespace google::protobuf

namespace tactus::pb {
class Change;
class Result;
}  // namespace tactus::pb

namespace tactus::proto {

/// A number's shortest decimal that reads back exactly; a string as it is.
std::string toText(const Atom& atom);

/// What a list inside a row gives.
enum class Lists { kLength, kItems, kLengthAndItems };

/// A message's fields in order, with those of nested messages in place. What is absent reads as 0
/// or empty, so every value keeps its place.
Atoms flatten(const google::protobuf::Message& message, Lists lists);
/// The names of flatten()'s values.
std::vector<std::string> columnsOf(const google::protobuf::Descriptor& type);

/// The type of each row, if `type` is nothing but a list.
const google::protobuf::Descriptor* rowTypeOf(const google::protobuf::Descriptor& type);
/// The message inside `result`, or null if it is empty.
const google::protobuf::Message* contentOf(const pb::Result& result);
/// A row for each item of a list, no row for an empty result, and otherwise one.
std::vector<Atoms> rowsOf(const pb::Result& result, Lists lists = Lists::kItems);

struct FlatChange {
  std::string kind;    ///< Such as "marker" or "warp-marker".
  std::string action;  ///< "add", "change" or "remove".
  Atoms values;
};

FlatChange flattenChange(const pb::Change& change);

}  // namespace tactus::proto
