#pragma once

#include <tactus/warp_map.hpp>

#include "lib/song/clip.hpp"
#include "lib/song/stiffness/settings.hpp"

namespace tactus {

/// `warp` with what lies between its markers shaped by `settings`, from the start of the audio to
/// its `duration` or the last marker. Every marker still holds exactly, and so does all outside.
///
/// Takes a few milliseconds for a loop and up to a second for a long clip, so keep it off any
/// thread that keeps time. Throws Error, naming them, if constraints conflict.
WarpMap shapedWarp(const WarpMap& warp, ClipSeconds duration, const Stiffness& settings);

/// Brings `clip.solved` up to date with the rest of the clip, or throws and leaves it alone.
void reshape(Clip& clip);

/// How many times longer than in the file the audio between two markers lasts at a master tempo.
double stretchBetween(WarpMarker from, WarpMarker to, double bpm);

}  // namespace tactus
