#include "server/startup.hpp"

#include <iomanip>
#include <sstream>

#include <sys/resource.h>

namespace tactus::server {

std::list<UdpSocket> addFixedTargets(const std::vector<FixedTarget>& targets, Audience& audience,
                                     ServerTime now) {
  std::list<UdpSocket> sockets;
  for (const FixedTarget& target : targets) {
    // Many OSC programs hear only IPv4, which sorts first.
    const Endpoint to = std::ranges::min(target.to.resolve());
    UdpSocket& socket = sockets.emplace_back(Endpoint{to.address.any(), 0});
    if (to.address.isMulticast()) socket.setMulticast(target.hops, target.interface);
    audience.addFixed({&socket, to, {}}, target.feed, now);
  }
  return sockets;
}

void runStartup(const std::vector<std::string>& lines, const Handlers& handlers,
                Conductor& conductor) {
  conductor.perform([&](Transaction& transaction) {
    for (const std::string& line : lines) {
      std::istringstream stream(line);
      std::vector<std::string> words;
      for (std::string word; stream >> std::quoted(word);) words.push_back(word);
      try {
        handlers.run(transaction, proto::parseWords(words));
      } catch (const Error& error) {
        throw Error(error.code(), "startup line " + quote(line) + ": " + error.what());
      }
    }
  });
}

void raiseFileLimit() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

}  // namespace tactus::server
