#pragma once

#include <cstdint>

#include "clients/bela/audio/engine.hpp"
#include "lib/clock/floor_line.hpp"

namespace tactus {
namespace bela {

/// Fits the card's frames against the host's clock, which `render` may not read.
///
/// An ordinary thread looks at the frame count now and then. It can see a block late but never
/// early, so the card's clock is the line under the sightings. An underrun loses whole blocks: they
/// are counted, and the line goes on unbroken.
class FrameClock {
 public:
  explicit FrameClock(Card card) : card_(card) {}

  /// `now` must have been read after `progress`. Sightings should fall all over the block.
  void observe(Progress progress, LocalTime now);

  bool settled() const;
  std::int64_t lostFrames() const { return lostBlocks_ * card_.blockFrames; }
  /// The first frame of the last block seen.
  std::int64_t frame() const { return last_.frame; }
  /// When a punctual `render` is called for that frame. Needs a sighting.
  LocalTime hostTime() const;
  /// Host seconds gained in a second of the card's.
  double drift() const { return floor_.slope(); }

 private:
  double cardSeconds() const;
  void countLostBlocks(double blocksLate);

  Card card_;
  Progress last_{0, 0};
  LocalTime origin_;
  FloorLine floor_;  ///< The host's seconds less the card's.
  int sightings_ = 0;
  std::int64_t lostBlocks_ = 0;

  int suspicion_ = 0;     ///< Sightings for which a reported underrun is still fresh.
  int lateStreak_ = 0;    ///< Sightings in a row that were a block late or more,
  double leastLate_ = 0;  ///< and the least late of them, in blocks.
};

}  // namespace bela
}  // namespace tactus
