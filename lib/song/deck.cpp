#include "lib/song/deck.hpp"

#include <algorithm>

namespace tactus {

void Deck::stop(Beats at, Beats settled, Beats now) {
  bool calledOff = false;
  while (!launches.empty() && launches.back().from >= std::min(at, settled)) {
    const Beats from = launches.back().from;
    launches.pop_back();
    calledOff = !launches.empty() && launches.back().until == from;
  }
  if (!launches.empty()) {
    // A launch that was making way for one that is now called off plays on until `at`.
    auto& until = launches.back().until;
    until = until && !calledOff ? std::min(*until, at) : at;
  }
  std::erase_if(launches, [now](const Launch& launch) { return launch.until <= now; });
}

}  // namespace tactus
