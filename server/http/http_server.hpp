#pragma once

#include <memory>
#include <string>
#include <vector>

#include "proto/net/address.hpp"

namespace tactus::server {

class EventLoop;
class MediaFolder;
class StreamHub;

struct HttpSettings {
  std::vector<Endpoint> endpoints;
  /// Host names to answer to, besides this machine's own.
  std::vector<std::string> names;
  /// If so, a host with no right gets the page, in which to enter the token.
  bool hasToken = false;
};

/// The HTTP port: the page, its WebSocket and its sound, health and metrics. It runs on the song's
/// thread, and leaves all that is slow to workers.
class HttpServer {
 public:
  /// Throws Error if an endpoint cannot be listened on.
  HttpServer(EventLoop& loop, StreamHub& hub, const MediaFolder& media,
             const HttpSettings& settings);
  /// The loop must have stopped, and its workers been joined.
  ~HttpServer();

  /// Where a browser on this machine finds the page. Empty if there is none.
  const std::string& pageAddress() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace tactus::server
