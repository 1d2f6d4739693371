#pragma once

#include <optional>

#include "lib/audio/clip_audio.hpp"
#include "lib/audio/warped_source.hpp"
#include "lib/song/deck.hpp"

namespace tactus::audio {

/// One launch of a clip, ready to play: it maps the clip's beats to the frames of its audio.
/// Only construction and destruction allocate.
class Take {
 public:
  Take(const Launch& launch, const Clip& clip, std::optional<ClipRange> loop, ClipAudio audio);

  /// The song beat on which the clip's beat 0 falls.
  Beats beat() const { return beat_; }
  /// The gates, in travel.
  Beats from() const { return from_; }
  std::optional<Beats> until() const { return until_; }

  const stretch::Source& source() const { return warped_.source(); }
  double frameAt(Beats clipBeat) const noexcept { return warped_.frameAt(clipBeat); }

  const std::optional<ClipRange>& loop() const { return loop_; }
  /// The clip beat at which its nature next changes: a looping clip that was entered before its
  /// beginning begins, and any other has died away.
  Beats turn() const { return turn_; }
  /// Whether equal frames of the two sound the same.
  bool sharesSource(const Take& other) const noexcept;

 private:
  Beats beat_;
  Beats from_;
  std::optional<Beats> until_;
  ClipAudio audio_;
  WarpedSource warped_;
  std::optional<ClipRange> loop_;
  Beats turn_;
};

}  // namespace tactus::audio
