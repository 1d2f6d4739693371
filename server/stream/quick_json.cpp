#include "server/stream/quick_json.hpp"

#include <array>
#include <charconv>
#include <cmath>

#include <google/protobuf/descriptor.h>
#include <google/protobuf/message.h>
#include <google/protobuf/util/json_util.h>
#include <google/protobuf/wrappers.pb.h>
#include <tactus/error.hpp>

namespace tactus::server {
namespace {

class JsonWriter {
 public:
  using Message = google::protobuf::Message;
  using Field = google::protobuf::FieldDescriptor;

  std::string text;

  void writeObject(const Message& message) {
    const auto& type = *message.GetDescriptor();
    const auto& reader = *message.GetReflection();
    text += '{';
    for (int number = 0; number < type.field_count(); ++number) {
      const Field* field = type.field(number);
      if (field->has_presence() && !reader.HasField(message, field)) continue;
      text.append(text.back() == '{' ? "\"" : ",\"").append(field->name()).append("\":");
      if (!field->is_repeated()) {
        writeValue(message, reader, field, kSingular);
        continue;
      }
      text += '[';
      for (int index = 0, size = reader.FieldSize(message, field); index < size; ++index) {
        if (index > 0) text += ',';
        writeValue(message, reader, field, index);
      }
      text += ']';
    }
    text += '}';
  }

 private:
  using Reader = google::protobuf::Reflection;
  static constexpr int kSingular = -1;

  void writeValue(const Message& message, const Reader& reader, const Field* field, int index) {
    const auto get = [&](auto singular, auto repeated) {
      return index == kSingular ? (reader.*singular)(message, field)
                                : (reader.*repeated)(message, field, index);
    };
    switch (field->cpp_type()) {
      case Field::CPPTYPE_DOUBLE:
        return writeNumber(get(&Reader::GetDouble, &Reader::GetRepeatedDouble));
      case Field::CPPTYPE_FLOAT:
        return writeNumber(get(&Reader::GetFloat, &Reader::GetRepeatedFloat));
      case Field::CPPTYPE_INT32:
        return writeNumber(get(&Reader::GetInt32, &Reader::GetRepeatedInt32));
      case Field::CPPTYPE_UINT32:
        return writeNumber(get(&Reader::GetUInt32, &Reader::GetRepeatedUInt32));
      case Field::CPPTYPE_INT64:
        return writeString(std::to_string(get(&Reader::GetInt64, &Reader::GetRepeatedInt64)));
      case Field::CPPTYPE_UINT64:
        return writeString(std::to_string(get(&Reader::GetUInt64, &Reader::GetRepeatedUInt64)));
      case Field::CPPTYPE_BOOL:
        text += get(&Reader::GetBool, &Reader::GetRepeatedBool) ? "true" : "false";
        return;
      case Field::CPPTYPE_ENUM:
        return writeString(get(&Reader::GetEnum, &Reader::GetRepeatedEnum)->name());
      case Field::CPPTYPE_STRING: {
        const std::string value = get(&Reader::GetString, &Reader::GetRepeatedString);
        return field->type() == Field::TYPE_BYTES ? writeBytes(value) : writeString(value);
      }
      case Field::CPPTYPE_MESSAGE:
        return writeObject(index == kSingular ? reader.GetMessage(message, field)
                                              : reader.GetRepeatedMessage(message, field, index));
    }
  }

  template <typename Number>
  void writeNumber(Number number) {
    if (std::isnan(number)) return writeString("NaN");
    if (std::isinf(number)) return writeString(number > 0 ? "Infinity" : "-Infinity");
    std::array<char, 32> digits{};
    text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
  }

  void writeString(const std::string& value) {
    constexpr std::string_view kHex = "0123456789abcdef";
    text += '"';
    for (const char letter : value) {
      const auto code = static_cast<unsigned char>(letter);
      if (code < ' ') {
        text.append("\\u00").append({kHex[code / kHex.size()], kHex[code % kHex.size()]});
        continue;
      }
      if (letter == '"' || letter == '\\') text += '\\';
      text += letter;
    }
    text += '"';
  }

  /// Bytes are rare, so their base64 is left to the library.
  void writeBytes(const std::string& value) {
    google::protobuf::BytesValue wrapped;
    wrapped.set_value(value);
    std::string json;
    const auto status = google::protobuf::util::MessageToJsonString(wrapped, &json);
    if (!status.ok()) throw Error(ErrorCode::kInvalid, status.ToString());
    text += json;
  }
};

}  // namespace

std::string quickJson(const google::protobuf::Message& message) {
  JsonWriter writer;
  writer.writeObject(message);
  return std::move(writer.text);
}

}  // namespace tactus::server
