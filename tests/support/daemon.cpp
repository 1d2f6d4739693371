#include "tests/support/daemon.hpp"

#include <cstdlib>
#include <iterator>
#include <random>
#include <sstream>

#include <netinet/in.h>
#include <unistd.h>

namespace tactus::test {
namespace {

bool canBind(int type, std::uint16_t port) {
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  address.sin_port = htons(port);
  const int fd = socket(AF_INET, type | SOCK_CLOEXEC, 0);
  const bool bound = bind(fd, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0;
  close(fd);
  return bound;
}

Arguments split(const std::string& text) {
  std::istringstream stream(text);
  return {std::istream_iterator<std::string>(stream), {}};
}

}  // namespace

std::uint16_t freePort() {
  // Below the ports that the system hands out, so that none is taken before it is used; and each
  // process counts on from its own place, so that none is given twice.
  constexpr unsigned kFirst = 12000;
  constexpr unsigned kCount = 20000;
  static unsigned next = std::random_device()() % kCount;
  for (;;) {
    const auto port = static_cast<std::uint16_t>(kFirst + next++ % kCount);
    if (canBind(SOCK_STREAM, port) && canBind(SOCK_DGRAM, port)) return port;
  }
}

std::vector<double> numbersIn(const std::string& text) {
  std::vector<double> numbers;
  for (const std::string& word : split(text)) {
    char* end = nullptr;
    const double number = std::strtod(word.c_str(), &end);
    if (*end == '\0') numbers.push_back(number);
  }
  return numbers;
}

Daemon::Daemon(Arguments flags, Arguments launcher) : command_(std::move(launcher)) {
  command_.insert(command_.end(),
                  {buildPath("bin/tactusd"), "--port", std::to_string(port_), "--http-port",
                   std::to_string(httpPort_), "--media", media_.path()});
  std::move(flags.begin(), flags.end(), std::back_inserter(command_));
  start();
}

void Daemon::start() {
  Process& started = process_.emplace(command_);
  const auto listening = [&] { return started.err().find("is listening on") != std::string::npos; };
  eventually([&] { return listening() || !started.running(); });
  if (!listening()) throw std::runtime_error("tactusd did not start: " + started.err());
}

Finished Daemon::tactus(const std::string& words) const { return tactus(split(words)); }

Finished Daemon::tactus(const Arguments& words) const {
  Arguments command{buildPath("bin/tactus"), "--server", address()};
  command.insert(command.end(), words.begin(), words.end());
  return run(command, {}, std::chrono::minutes(2));
}

std::string Daemon::ask(const std::string& words) const {
  const Finished finished = tactus(words);
  if (finished.status != 0) throw std::runtime_error("`" + words + "` failed: " + finished.err);
  return finished.out;
}

}  // namespace tactus::test
