#include "proto/rows.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include <tactus/results.pb.h>

namespace tactus::proto {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::Message;
using Field = google::protobuf::FieldDescriptor;

template <typename Number>
std::string shortest(Number number) {
  const bool plain = number == 0 || (std::abs(number) >= 1e-6 && std::abs(number) < 1e16);
  char text[64];
  const auto format = plain ? std::chars_format::fixed : std::chars_format::general;
  return {text, std::to_chars(text, std::end(text), number, format).ptr};
}

Atom valueOf(const Message& message, const Field* field) {
  const auto& reflection = *message.GetReflection();
  switch (field->cpp_type()) {
    case Field::CPPTYPE_DOUBLE:
      return reflection.GetDouble(message, field);
    case Field::CPPTYPE_INT32:
      return std::int64_t{reflection.GetInt32(message, field)};
    case Field::CPPTYPE_UINT32:
      return std::int64_t{reflection.GetUInt32(message, field)};
    case Field::CPPTYPE_INT64:
      return reflection.GetInt64(message, field);
    case Field::CPPTYPE_UINT64:
      return static_cast<std::int64_t>(reflection.GetUInt64(message, field));
    case Field::CPPTYPE_BOOL:
      return std::int64_t{reflection.GetBool(message, field)};
    case Field::CPPTYPE_STRING:
      return reflection.GetString(message, field);
    default:
      throw std::logic_error(field->full_name() + " has a type that no row can hold");
  }
}

bool isNested(const Field& field) {
  return field.message_type() != nullptr && !field.is_repeated();
}

void appendFields(const Message& message, Lists lists, Atoms& atoms) {
  const auto& reflection = *message.GetReflection();
  for (int index = 0; index < message.GetDescriptor()->field_count(); ++index) {
    const Field* field = message.GetDescriptor()->field(index);
    if (isNested(*field)) {
      appendFields(reflection.GetMessage(message, field), lists, atoms);
      continue;
    }
    if (!field->is_repeated()) {
      atoms.push_back(valueOf(message, field));
      continue;
    }
    const int length = reflection.FieldSize(message, field);
    if (lists != Lists::kItems) atoms.emplace_back(std::int64_t{length});
    for (int item = 0; lists != Lists::kLength && item < length; ++item) {
      if (field->message_type() != nullptr) {
        appendFields(reflection.GetRepeatedMessage(message, field, item), lists, atoms);
      } else {
        atoms.emplace_back(reflection.GetRepeatedDouble(message, field, item));
      }
    }
  }
}

const Field* kindOf(const Message& message) {
  return message.GetReflection()->GetOneofFieldDescriptor(message,
                                                          message.GetDescriptor()->oneof_decl(0));
}

}  // namespace

std::string toText(const Atom& atom) {
  if (const auto* text = std::get_if<std::string>(&atom)) return *text;
  if (const auto* whole = std::get_if<std::int64_t>(&atom)) return std::to_string(*whole);
  if (const auto* single = std::get_if<float>(&atom)) return shortest(*single);
  return shortest(std::get<double>(atom));
}

Atoms flatten(const Message& message, Lists lists) {
  Atoms atoms;
  appendFields(message, lists, atoms);
  return atoms;
}

std::vector<std::string> columnsOf(const Descriptor& type) {
  std::vector<std::string> names;
  for (int index = 0; index < type.field_count(); ++index) {
    const Field& field = *type.field(index);
    if (!isNested(field)) {
      names.push_back(field.is_repeated() ? "#" + field.name() : field.name());
      continue;
    }
    for (const std::string& inner : columnsOf(*field.message_type())) {
      names.push_back(field.name() + "." + inner);
    }
  }
  return names;
}

const Descriptor* rowTypeOf(const Descriptor& type) {
  const bool list = type.field_count() == 1 && type.field(0)->is_repeated();
  return list ? type.field(0)->message_type() : nullptr;
}

const Message* contentOf(const pb::Result& result) {
  const Field* kind = kindOf(result);
  return kind != nullptr ? &pb::Result::GetReflection()->GetMessage(result, kind) : nullptr;
}

std::vector<Atoms> rowsOf(const pb::Result& result, Lists lists) {
  const Message* content = contentOf(result);
  if (content == nullptr) return {};
  if (rowTypeOf(*content->GetDescriptor()) == nullptr) return {flatten(*content, lists)};

  const auto& reflection = *content->GetReflection();
  const Field* list = content->GetDescriptor()->field(0);
  std::vector<Atoms> rows(reflection.FieldSize(*content, list));
  for (int index = 0; Atoms & row : rows) {
    row = flatten(reflection.GetRepeatedMessage(*content, list, index++), lists);
  }
  return rows;
}

FlatChange flattenChange(const pb::Change& change) {
  const Field* kind = kindOf(change);
  if (kind == nullptr) return {"unknown", "change", {}};
  const Message& content = pb::Change::GetReflection()->GetMessage(change, kind);
  const auto lacks = [&](const char* name) {
    const Field* side = content.GetDescriptor()->FindFieldByName(name);
    return side != nullptr && !content.GetReflection()->HasField(content, side);
  };
  std::string name = kind->name();
  std::replace(name.begin(), name.end(), '_', '-');
  return {name,
          lacks("before")  ? "add"
          : lacks("after") ? "remove"
                           : "change",
          flatten(content, Lists::kLength)};
}

}  // namespace tactus::proto
