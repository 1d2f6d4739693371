#include "lib/audio/take.hpp"

#include <algorithm>

namespace tactus::audio {
namespace {

/// How far past its end a clip is still played, since stretchers smear it a little.
constexpr ClipSeconds kRingOut{1};

}  // namespace

Take::Take(const Launch& launch, const Clip& clip, std::optional<ClipRange> loop, ClipAudio audio)
    : beat_(launch.beat),
      from_(launch.from),
      until_(launch.until),
      audio_(std::move(audio)),
      warped_(audio_.source(), clip.positions(), loop ? loop->start : Beats(),
              loop ? loop->end : Beats()),
      loop_(source().loops() ? loop : std::nullopt),
      turn_(loop_ ? std::min(Beats(0), loop_->start)
                  : clip.positions().beatAt(audio_.decoded->info.length() + kRingOut)) {}

bool Take::sharesSource(const Take& other) const noexcept {
  return audio_.decoded == other.audio_.decoded && source().loopStart == other.source().loopStart &&
         source().loopEnd == other.source().loopEnd;
}

}  // namespace tactus::audio
