#pragma once

#include <string>

namespace google::protobuf {
class Message;
}

namespace tactus::server {

/// Protobuf's JSON form on one line, for the schema's own messages, which use no maps and no
/// well-known types. The library's printer would hold the song's thread for half a second over the
/// snapshot of a large song.
std::string quickJson(const google::protobuf::Message& message);

}  // namespace tactus::server
