#pragma once

#include <map>
#include <string>
#include <vector>

#include <tactus/warp_map.hpp>

#include "clients/bela/follow/message.hpp"
#include "lib/song/stroke.hpp"

namespace tactus {
namespace bela {

struct ClipRow {
  std::string file;  ///< Relative to the daemon's media folder. Empty if it has none.
  ClipSeconds length;
};

struct DeckRow {
  std::string clip;
  bool playing;
  std::string mode;
  double gain;
  double semitones;
  bool mute;
  Beats launch;
  Beats loopStart;
  Beats loopEnd;
  bool pending;  ///< Its start, or else its stop, is still to come.
  Beats stop;

  /// The song beat of what is pending.
  Beats gate() const { return playing ? launch : stop; }
  bool sounds() const { return playing || pending; }
};

/// As much of the daemon's song as a board can play.
struct SongCopy {
  std::map<std::string, ClipRow> clips;
  std::map<std::string, DeckRow> decks;
  std::map<std::string, WarpMap> warps;  ///< Of the clips on decks that sound, at least.
  Canvas canvas;
  std::vector<Stroke> strokes;
};

// Each reads all the values of one reply, and throws Error if they make no sense.

std::map<std::string, ClipRow> readClips(Reader reply);
std::map<std::string, DeckRow> readDecks(Reader reply);
std::vector<WarpMarker> readStretches(Reader reply);
Canvas readCanvas(Reader reply);
std::vector<Stroke> readStrokes(Reader reply);

}  // namespace bela
}  // namespace tactus
