#include "proto/json.hpp"

#include <google/protobuf/util/json_util.h>
#include <tactus/error.hpp>

#include "lib/song/names.hpp"

namespace tactus::proto {

namespace util = google::protobuf::util;

std::string toJson(const google::protobuf::Message& message, JsonLayout layout) {
  util::JsonPrintOptions options;
  options.add_whitespace = layout == JsonLayout::kIndented;
  options.always_print_primitive_fields = true;
  options.preserve_proto_field_names = true;
  std::string json;
  const auto status = util::MessageToJsonString(message, &json, options);
  if (!status.ok()) throw Error(ErrorCode::kInvalid, status.ToString());
  return json;
}

void fromJson(std::string_view json, google::protobuf::Message& message) {
  constexpr std::size_t kLongestCause = 300;
  const auto status = util::JsonStringToMessage({json.data(), json.size()}, &message);
  if (status.ok()) return;
  const std::string cause(status.message());
  throw Error(ErrorCode::kInvalid, "the JSON is not a " + message.GetTypeName() + ": " +
                                       printable(truncated(cause, kLongestCause)));
}

}  // namespace tactus::proto
