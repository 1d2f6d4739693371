#include "lib/audio/strokes/pool.hpp"

#include <algorithm>
#include <utility>

#include "lib/stretch/ring.hpp"

namespace tactus {
namespace strokes {

Pool::Pool(int voices, const MakeStretcher& makeStretcher)
    : voices_(static_cast<std::size_t>(voices)) {
  for (Voice& voice : voices_) voice.stretcher = makeStretcher();
}

Pool::Pool(int voices, double outputRate)
    : Pool(voices, [outputRate] {
        return std::unique_ptr<stretch::Stretcher>(new stretch::Ring(outputRate));
      }) {}

bool Pool::plays(const Note& note) const {
  return std::any_of(voices_.data(), voices_.data() + sounding_,
                     [&note](const Voice& voice) { return voice.note == &note; });
}

bool Pool::start(const Note& note, double lap) {
  if (sounding_ == voices_.size()) return false;
  Voice& voice = voices_[sounding_++];
  voice.stretcher->reset();
  voice.note = &note;
  voice.lap = lap;
  voice.age = 0;
  return true;
}

void Pool::stop(std::size_t index) { std::swap(voices_[index], voices_[--sounding_]); }

}  // namespace strokes
}  // namespace tactus
