#pragma once

// Protobuf's JSON form, with the schema's own field names and with zeros written out.

#include <string>
#include <string_view>

namespace google::protobuf {
class Message;
}

namespace tactus::proto {

enum class JsonLayout { kOneLine, kIndented };

std::string toJson(const google::protobuf::Message& message,
                   JsonLayout layout = JsonLayout::kOneLine);

/// Throws Error on bad JSON or an unknown field.
void fromJson(std::string_view json, google::protobuf::Message& message);

}  // namespace tactus::proto
