#include <csignal>
#include <cstdlib>
#include <iostream>

#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include "clients/player/player.hpp"

namespace {

/// Call it before any thread starts, so that every thread leaves these signals to sigwait.
sigset_t holdEndingSignals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  return signals;
}

}  // namespace

int main(int argc, char** argv) try {
  const auto options = tactus::player::parseOptions(argc, argv);
  if (const int* status = std::get_if<int>(&options)) return *status;

  spdlog::set_default_logger(spdlog::stderr_color_mt("tactus-player"));
  std::signal(SIGPIPE, SIG_IGN);  // JACK's library writes to its server even when that has died.
  const sigset_t endings = holdEndingSignals();
  const tactus::player::Player player(std::get<tactus::player::Options>(options));
  int ending = 0;
  sigwait(&endings, &ending);
  return EXIT_SUCCESS;
} catch (const std::exception& error) {
  std::cerr << "tactus-player: " << error.what() << '\n';
  return EXIT_FAILURE;
}
