#include "server/core/song_limits.hpp"

#include <limits>

#include <tactus/error.hpp>

#include "lib/audio/file/content_hash.hpp"
#include "lib/audio/file/decoder.hpp"
#include "lib/song/stroke_edits.hpp"
#include "lib/stretch/mode.hpp"
#include "server/media/media_folder.hpp"

namespace tactus::server {
namespace {

constexpr double kMaxGain = 16;
constexpr double kMaxSemitones = 24;
constexpr std::size_t kMaxLaunches = 64;

void checkOutput(double gain, int channel) {
  checkRange(gain, 0, kMaxGain, "the gain");
  checkRange(channel, 1, kMaxChannel, "the channel");
}

void checkClip(const std::string& name, const Clip& clip) {
  checkName(name, "a clip's name");
  if (clip.stiffness) checkStiffness(*clip.stiffness);
  if (!clip.file) return;
  MediaFolder::checkRelative(clip.file->path);
  checkRange(clip.file->duration.value, 0, audio::kLongestAudio.value, "a file's seconds");
  if (!audio::isContentHash(clip.file->hash)) {
    throw Error(ErrorCode::kInvalid, "the file of clip " + quote(name) +
                                         " needs its SHA-256, in lower-case hex, as its hash");
  }
}

void checkDeck(const std::string& name, const Deck& deck, const Song& song) {
  checkName(name, "a deck's name");
  stretch::modeNamed(deck.mode);
  checkOutput(deck.gain, deck.channel);
  checkRange(deck.pitch, -kMaxSemitones, kMaxSemitones, "the pitch in semitones");
  if (deck.loopRange) {
    checkBeat(deck.loopRange->start);
    checkBeat(deck.loopRange->end);
    checkInterval(deck.loopRange->end - deck.loopRange->start, "the loop");
  }
  if (!deck.clip.empty()) song.clip(deck.clip);
  checkCount(deck.launches.size(), kMaxLaunches, "launches waiting on one deck");
  for (const Launch& launch : deck.launches) {
    song.clip(launch.clip);
    checkBeat(launch.beat);
  }
}

std::size_t pointsIn(const Song& song) {
  std::size_t count =
      song.tempo.markers().size() + song.tempo.pins().size() + song.meters.meters().size();
  for (const auto& [name, clip] : song.clips) {
    count += clip.warp.markers().size() + (clip.solved ? clip.solved->markers().size() : 0);
    if (const auto& shaping = clip.stiffness) {
      count += shaping->points.size() + shaping->regions.size() + shaping->emphases.size() +
               shaping->anchors.size();
    }
  }
  for (const auto& [id, stroke] : song.strokes) count += stroke.points.size();
  return count;
}

}  // namespace

void checkSong(const Song& before, const Song& after) {
  checkCount(after.clips.size(), kMaxClips, "clips");
  checkCount(after.decks.size(), kMaxDecks, "decks");
  checkCount(after.strokes.size(), kMaxStrokes, "strokes");
  forEachEdit(before.clips, after.clips, [](const auto& name, const Clip*, const Clip* clip) {
    if (clip != nullptr) checkClip(name, *clip);
  });
  forEachEdit(before.decks, after.decks, [&](const auto& name, const Deck*, const Deck* deck) {
    if (deck != nullptr) checkDeck(name, *deck, after);
  });
  forEachEdit(before.strokes, after.strokes, [&](const auto& id, const Stroke*, const Stroke* is) {
    if (is == nullptr) return;
    checkName(id, "a stroke's id");
    after.clip(is->clip);
    checkStroke(*is);
  });
  checkCanvas(after.canvas);
  stretch::modeNamed(after.canvas.mode);
  checkOutput(after.click.gain, after.click.channel);
  if (!after.lead.empty()) after.deck(after.lead);

  const bool mayHaveGrown =
      !before.tempo.identical(after.tempo) || !before.meters.identical(after.meters) ||
      !before.clips.identical(after.clips) || !before.strokes.identical(after.strokes);
  if (mayHaveGrown) checkCount(pointsIn(after), kMaxSongPoints, "markers and points in a song");
}

std::uint16_t checkedPort(double port) {
  checkRange(port, 0, std::numeric_limits<std::uint16_t>::max(), "the port");
  return static_cast<std::uint16_t>(port);
}

void checkCount(std::size_t count, std::size_t limit, const std::string& things) {
  if (count <= limit) return;
  throw Error(ErrorCode::kRange,
              "the limit is " + std::to_string(limit) + " " + things + "; remove some first");
}

}  // namespace tactus::server
