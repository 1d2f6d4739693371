// Starts the transport, and prints the next eight beats as they fall.
#include <iostream>
#include <semaphore>

#include <tactus/client.hpp>

int main(int argc, char** argv) try {
  std::counting_semaphore<> beats(0);
  tactus::Client client({.server = argc > 1 ? argv[1] : "localhost", .name = "example"});
  client.waitUntilReady();
  client.every(tactus::Beats(1), [&](const tactus::Client::Cue& cue) {
    std::cout << "beat " << cue.beat.value << " at " << cue.bpm << " BPM" << std::endl;
    beats.release();
  });
  client.send({"transport", "play"});
  for (int i = 0; i < 8; ++i) beats.acquire();
} catch (const tactus::Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
