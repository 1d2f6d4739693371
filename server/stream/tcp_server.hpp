#pragma once

#include <memory>
#include <vector>

#include "proto/net/address.hpp"

namespace tactus::server {

class EventLoop;
class StreamHub;

/// The TCP port: protobuf frames, on the song's thread.
class TcpServer {
 public:
  /// Throws Error if an endpoint cannot be listened on.
  TcpServer(EventLoop& loop, StreamHub& hub, const std::vector<Endpoint>& endpoints);
  /// Ends every connection.
  ~TcpServer();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace tactus::server
