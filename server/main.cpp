#include <csignal>
#include <iostream>

#include <google/protobuf/stubs/logging.h>

#include "lib/song/names.hpp"
#include "server/daemon.hpp"
#include "server/runtime/log.hpp"

int main(int argc, char** argv) {
  using namespace tactus::server;
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // A bad message gets a refusal; it must not be able to fill the log as well.
  google::protobuf::SetLogHandler(nullptr);
  int status = 0;
  try {
    if (const auto config = readConfig(argc, argv)) {
      log::start(config->logLevel);
      runDaemon(*config);
    }
  } catch (const std::exception& fault) {
    std::cerr << "tactusd: " << tactus::printable(fault.what()) << '\n';
    status = 1;
  }
  log::finish();
  return status;
}
