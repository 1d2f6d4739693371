#pragma once

#include <string>

#include "clients/bela/follow/message.hpp"

namespace tactus {
namespace bela {

/// A UDP socket that talks with one host only. Bela's OscReceiver gives no arrival times, and its
/// OscSender hears no replies.
class Socket {
 public:
  Socket() = default;
  ~Socket() { close(); }
  Socket(const Socket&) = delete;
  Socket& operator=(const Socket&) = delete;

  /// Throws Error if the name is unknown or there is no route to it.
  void open(const std::string& host, int port);
  bool isOpen() const { return descriptor_ >= 0; }

  /// Closes the socket if its route or its own address has gone.
  void send(const Message& message);
  /// False if nothing waits.
  bool receive(std::string& packet, LocalTime& arrival);
  /// Returns early if a packet comes.
  void wait(Nanoseconds longest) const;

 private:
  void close();

  int descriptor_ = -1;
};

}  // namespace bela
}  // namespace tactus
