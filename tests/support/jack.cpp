#include "tests/support/jack.hpp"

#include <sstream>
#include <stdexcept>

#include <unistd.h>

namespace tactus::test {

JackServer::JackServer(int periodFrames) {
  const std::string name = "tactus-test-" + std::to_string(getpid());
  environment_ = {{"JACK_DEFAULT_SERVER", name},
                  {"JACK_NO_AUDIO_RESERVATION", "1"},
                  {"JACK_NO_START_SERVER", "1"}};
  // If the test is killed, jackd must still end cleanly, or it keeps one of a machine's 8 places.
  server_.emplace(Arguments{"setpriv", "--pdeathsig", "TERM", "jackd", "--name", name,
                            "--no-realtime", "--sync", "--timeout", "2000", "-d", "dummy", "--rate",
                            std::to_string(kRate), "--period", std::to_string(periodFrames)},
                  environment_);
  if (!waitForPort("system:playback_1")) {
    throw std::runtime_error("jackd did not start: " + server_->err());
  }
}

bool JackServer::waitForPort(const std::string& name) const {
  return eventually(
      [&] { return run({"jack_lsp"}, environment_).out.find(name + "\n") != std::string::npos; });
}

int JackServer::xruns() const {
  std::istringstream log(server_->err());
  int count = 0;
  for (std::string line; std::getline(log, line);) count += line.find("XRun") != std::string::npos;
  return count;
}

void JackServer::stop() { server_->stop(); }

}  // namespace tactus::test
