#include "lib/audio/card_feed.hpp"

#include <algorithm>

namespace tactus::audio {

CardFeed::CardFeed(Engine& engine, Format format, Nanoseconds extraLatency)
    : engine_(engine),
      format_(format),
      extraLatency_(extraLatency),
      cardClock_(format.rate),
      master_(format.fadeFrames()) {}

void CardFeed::fill(const Block& block, LocalTime now,
                    const std::optional<ClockMapping>& mapping) noexcept {
  // ALSA's latency shrinks by as much as the callback is late, so their sum is what holds steady.
  const BlockTime heard =
      cardClock_.onBlock(now + block.latency, block.frames, extraLatency_, block.xrun);
  mapping_ = mapping.value_or(mapping_);
  const ServerTime end = mapping_.toServer(heard.end);
  engine_.process(mapping_.toServer(heard.start), end, block.channels, block.frames);
  if (mapping) filledUntil_ = end;

  master_.moveTo(mapping ? 1 : 0);
  for (int frame = 0; frame < block.frames; ++frame) {
    const float gain = master_.next();
    for (int channel = 0; channel < format_.channels; ++channel) {
      // Past full scale, a conversion to integers may wrap round.
      float& sample = block.channels[channel][frame];
      sample = std::clamp(gain * sample, -1.0F, 1.0F);
    }
  }
  if (block.xrun) ++xruns_;
  ++blocks_;
}

}  // namespace tactus::audio
