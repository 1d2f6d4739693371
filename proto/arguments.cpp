#include "proto/arguments.hpp"

#include <charconv>
#include <cmath>
#include <limits>
#include <span>

#include <tactus/commands.pb.h>
#include <tactus/error.hpp>

#include "lib/song/names.hpp"
#include "proto/rows.hpp"

namespace tactus::proto {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::Message;
using Field = google::protobuf::FieldDescriptor;

[[noreturn]] void refuse(const Field& field, const Atom& atom, const std::string& wanted,
                         ErrorCode code = ErrorCode::kInvalid) {
  throw Error(code, argumentName(field) + " must be " + wanted + ", not " + quote(toText(atom)));
}

// By way of text, so that a float32 means its shortest decimal: 120.1f is 120.1.
double toNumber(const Field& field, const Atom& atom) {
  const std::string text = toText(atom);
  const char* end = text.data() + text.size();
  const bool plus = text.starts_with('+') && !text.starts_with("+-");
  double number = 0;
  const auto [stop, fault] = std::from_chars(text.data() + (plus ? 1 : 0), end, number);
  if (fault != std::errc() || stop != end || !std::isfinite(number)) {
    refuse(field, atom, "a finite number");
  }
  return number + 0.0;  // Turns -0 into 0.
}

template <typename Integer>
Integer toInteger(const Field& field, const Atom& atom) {
  constexpr double kLargestExact = 9007199254740992;  // 2^53
  const double least = std::max<double>(std::numeric_limits<Integer>::min(), -kLargestExact);
  const double most =
      std::min(static_cast<double>(std::numeric_limits<Integer>::max()), kLargestExact);
  const double number = toNumber(field, atom);
  if (number != std::floor(number)) refuse(field, atom, "a whole number");
  if (number < least || number > most) {
    refuse(field, atom, "from " + toText(least) + " to " + toText(most), ErrorCode::kRange);
  }
  return static_cast<Integer>(number);
}

bool toSwitch(const Field& field, const Atom& atom) {
  const std::string text = toText(atom);
  if (text == "1" || text == "1.0" || text == "true" || text == "on") return true;
  if (text == "0" || text == "0.0" || text == "false" || text == "off") return false;
  refuse(field, atom, "1 or 0, on or off, or true or false");
}

std::string toUtf8(const Field& field, const Atom& atom) {
  std::string text = toText(atom);
  if (!isUtf8(text)) refuse(field, atom, "UTF-8");
  return text;
}

void store(const Field& field, const Atom& atom, Message& message) {
  const auto& reflection = *message.GetReflection();
  switch (field.cpp_type()) {
    case Field::CPPTYPE_DOUBLE:
      if (field.is_repeated()) return reflection.AddDouble(&message, &field, toNumber(field, atom));
      return reflection.SetDouble(&message, &field, toNumber(field, atom));
    case Field::CPPTYPE_INT32:
      return reflection.SetInt32(&message, &field, toInteger<std::int32_t>(field, atom));
    case Field::CPPTYPE_INT64:
      return reflection.SetInt64(&message, &field, toInteger<std::int64_t>(field, atom));
    case Field::CPPTYPE_UINT64:
      return reflection.SetUInt64(&message, &field, toInteger<std::uint64_t>(field, atom));
    case Field::CPPTYPE_BOOL:
      return reflection.SetBool(&message, &field, toSwitch(field, atom));
    case Field::CPPTYPE_STRING:
      return reflection.SetString(&message, &field, toUtf8(field, atom));
    default:
      throw std::logic_error(field.full_name() + " has a type that no argument can have");
  }
}

void storeAsItCame(const Field& field, const Atom& atom, pb::Atom& out) {
  if (const auto* whole = std::get_if<std::int64_t>(&atom)) return out.set_whole(*whole);
  if (std::holds_alternative<std::string>(atom)) return out.set_text(toUtf8(field, atom));
  out.set_number(toNumber(field, atom));
}

/// Takes what it uses from the front of `atoms`.
void fill(Message& message, std::span<const Atom>& atoms) {
  const auto take = [&]() -> const Atom& {
    const Atom& first = atoms.front();
    atoms = atoms.subspan(1);
    return first;
  };
  const Descriptor& type = *message.GetDescriptor();
  for (int index = 0; index < type.field_count(); ++index) {
    const Field& field = *type.field(index);
    if (!field.is_repeated()) {
      if (!atoms.empty()) {
        store(field, take(), message);
      } else if (!field.has_optional_keyword()) {
        throw Error(ErrorCode::kInvalid, argumentName(field) + " is missing");
      }
      continue;
    }
    while (!atoms.empty()) {
      if (field.message_type() == nullptr) {
        store(field, take(), message);
        continue;
      }
      Message& item = *message.GetReflection()->AddMessage(&message, &field);
      if (auto* raw = dynamic_cast<pb::Atom*>(&item)) {
        storeAsItCame(field, take(), *raw);
      } else {
        fill(item, atoms);
      }
    }
  }
}

}  // namespace

void readArguments(const Atoms& atoms, Message& message) {
  std::span<const Atom> rest = atoms;
  fill(message, rest);
  if (!rest.empty()) {
    throw Error(ErrorCode::kInvalid, quote(toText(rest.front())) + " is one argument too many");
  }
}

std::string describeArguments(const Descriptor& type) {
  std::string text;
  std::string closing;
  for (int index = 0; index < type.field_count(); ++index) {
    const Field& field = *type.field(index);
    const Descriptor* group = field.message_type();
    const bool grouped = field.is_repeated() && group != nullptr && group != pb::Atom::descriptor();
    const std::string name = grouped ? describeArguments(*group) : argumentName(field);
    if (index > 0) text += ' ';
    if (field.has_optional_keyword()) closing += ']';
    if (field.has_optional_keyword() || field.is_repeated()) text += '[';
    text += name;
    if (field.is_repeated()) text += "]...";
  }
  return text + closing;
}

std::string argumentName(const Field& field) {
  std::string name = field.name();
  for (char& letter : name) letter = letter == '_' ? '-' : static_cast<char>(std::toupper(letter));
  return name;
}

}  // namespace tactus::proto
