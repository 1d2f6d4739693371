#include "clients/bela/follow/song_copy.hpp"

#include <utility>

#include <tactus/error.hpp>
#include <tactus/limits.hpp>

namespace tactus {
namespace bela {

std::map<std::string, ClipRow> readClips(Reader reply) {
  std::map<std::string, ClipRow> clips;
  while (!reply.done()) {
    ClipRow& clip = clips[reply.text()];
    clip.file = reply.text();
    clip.length = ClipSeconds(reply.number());
    reply.count();  // Of markers.
  }
  return clips;
}

std::map<std::string, DeckRow> readDecks(Reader reply) {
  std::map<std::string, DeckRow> decks;
  while (!reply.done()) {
    DeckRow& deck = decks[reply.text()];
    deck.clip = reply.text();
    deck.playing = reply.flag();
    deck.mode = reply.text();
    deck.gain = reply.number();
    deck.semitones = reply.number();
    reply.flag();  // Whether it loops, which the loop's range shows too.
    deck.mute = reply.flag();
    reply.count();  // Its channel.
    reply.flag();   // Whether it leads.
    deck.launch = Beats(reply.number());
    deck.loopStart = Beats(reply.number());
    deck.loopEnd = Beats(reply.number());
    deck.pending = reply.flag();
    deck.stop = Beats(reply.number());
  }
  return decks;
}

std::vector<WarpMarker> readStretches(Reader reply) {
  std::vector<WarpMarker> markers;
  while (!reply.done()) {
    const Beats beat(reply.number());
    markers.push_back({beat, ClipSeconds(reply.number())});
    reply.number();  // The stretch factor.
  }
  return markers;
}

Canvas readCanvas(Reader reply) {
  Canvas canvas;
  canvas.loop = Beats(reply.number());
  checkInterval(canvas.loop, "the strokes' loop");
  canvas.scale = reply.text() == "semitones" ? PitchScale::kSemitones : PitchScale::kLinear;
  canvas.q = reply.number();
  canvas.semitones = reply.number();
  canvas.mode = reply.text();
  canvas.voices = static_cast<int>(reply.count());
  return canvas;
}

std::vector<Stroke> readStrokes(Reader reply) {
  std::vector<Stroke> strokes;
  while (!reply.done()) {
    Stroke stroke;
    stroke.id = reply.text();
    stroke.clip = reply.text();
    for (std::size_t points = reply.count(); points > 0; --points) {
      const double x = reply.number();
      stroke.points.push_back({x, reply.number()});
    }
    if (stroke.points.empty()) throw Error(ErrorCode::kInvalid, "a stroke came with no points");
    strokes.push_back(std::move(stroke));
  }
  return strokes;
}

}  // namespace bela
}  // namespace tactus
