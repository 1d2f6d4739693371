#include "lib/stretch/analysis.hpp"

#include "lib/stretch/analysis/attacks.hpp"
#include "lib/stretch/dsp/frames.hpp"

namespace tactus::stretch {
namespace {

template <typename T>
std::size_t bytesIn(const std::vector<T>& items) {
  return items.capacity() * sizeof(T);
}

}  // namespace

Source Analysis::tonesOf(Source source) const {
  for (int c = 0; c < source.channels; ++c) source.channel[c] = tones[c].data();
  return source;
}

std::size_t Analysis::bytes() const {
  return bytesIn(transients) + bytesIn(tones[0]) + bytesIn(tones[1]) + windows.bytes() +
         bytesIn(pitchMarks);
}

std::shared_ptr<const Analysis> analyse(const Source& source, const std::stop_token& stop) {
  const Source whole = withoutLoop(source);
  auto analysis = std::make_shared<Analysis>();
  analysis->transients = findTransients(whole, stop);
  analysis->pitchMarks = findPitchMarks(whole, stop);
  if (stop.stop_requested()) return nullptr;
  for (int c = 0; c < whole.channels; ++c) {
    analysis->tones[c].assign(whole.channel[c], whole.channel[c] + whole.frames);
  }
  removeAttacks(whole, analysis->transients,
                {{analysis->tones[0].data(), analysis->tones[1].data()}}, stop);
  analysis->windows = WindowPlan(analysis->tonesOf(whole), analysis->transients, stop);
  return stop.stop_requested() ? nullptr : analysis;
}

}  // namespace tactus::stretch
