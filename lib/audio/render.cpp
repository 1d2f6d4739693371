#include "lib/audio/render.hpp"

#include <algorithm>
#include <cmath>
#include <sstream>

#include <tactus/error.hpp>
#include <tactus/limits.hpp>

#include "lib/audio/engine.hpp"
#include "lib/audio/file/wav_writer.hpp"
#include "lib/audio/parts.hpp"
#include "lib/song/range.hpp"

namespace tactus::audio {
namespace {

std::int64_t checkedLength(const Song& song, const RenderOptions& options, Format format) {
  checkBeat(options.beats);
  if (options.beats <= Beats(0)) {
    throw Error(ErrorCode::kRange, "there is nothing to render; give more than 0 beats");
  }
  checkRange(format.rate, kLowestRenderRate, kHighestRenderRate, "the rate in Hz");
  const double frames = song.tempo.secondsAt(options.beats).value * format.rate;
  WavWriter::checkFits(frames, format.channels);
  return std::llround(frames);
}

/// Gates belong to the live timeline. Offline, each deck's last launch is open from the start, and
/// keeps its place against the song's beats.
Song withOpenGates(Song song) {
  const auto decks = song.decks;
  for (auto [name, deck] : decks) {
    if (deck.playing()) {
      deck.launches = {{deck.launches.back().clip, deck.launches.back().beat, Beats(0), {}}};
      song.decks.set(name, deck);
    } else {
      song.decks.erase(name);
    }
  }
  return song;
}

LoadedClips loadAndAnalyse(const Song& song, const OpenClip& open) {
  LoadedClips clips;
  for (const ClipFile& file : filesInUse(song)) {
    ClipAudio audio{std::make_shared<const DecodedAudio>(decodeAudio(open(file, {})))};
    audio.analysis = stretch::analyse(audio.source());
    clips.emplace(file.hash, std::move(audio));
  }
  return clips;
}

/// Starts from beat 0 at server time 0.
Timeline playFromTheTop(const TempoMap& map) {
  return Timeline({Span{.start = ServerTime(-Timeline::kHistory), .tempo = map},
                   Span{.start = ServerTime(), .playing = true, .tempo = map}});
}

}  // namespace

Song solo(const Song& song, std::string_view clip, Deck deck) {
  const Clip& found = song.clip(clip);
  if (!found.file) {
    throw Error(ErrorCode::kNotFound,
                "the clip " + quote(clip) + " has no audio; give it a file with `clip load`");
  }
  deck.clip = clip;
  deck.launches = {{deck.clip, Beats(0), Beats(0), {}}};
  Song alone;
  alone.tempo = song.tempo;
  alone.clips.set(deck.clip, found);
  alone.decks.set("solo", std::move(deck));
  return alone;
}

void renderSong(const Song& song, const OpenClip& open, const RenderOptions& options,
                std::ostream& out) {
  const Song played = withOpenGates(song);
  const Format format{options.rate, channelsInUse(played)};
  const std::int64_t length = checkedLength(played, options, format);
  Engine engine(format);
  engine.update(played, playFromTheTop(played.tempo), ServerTime::min(),
                loadAndAnalyse(played, open));

  std::vector<float> samples(std::size_t{kSliceFrames} * format.channels);
  std::vector<float*> channels(format.channels);
  for (int i = 0; i < format.channels; ++i) channels[i] = samples.data() + i * kSliceFrames;
  const auto timeAt = [&](std::int64_t frame) {
    return ServerTime(fromSeconds(static_cast<double>(frame) / format.rate));
  };

  WavWriter writer(out, format.rate, format.channels);
  const int blocksToFadeIn = format.fadeFrames() / kSliceFrames + 1;
  for (std::int64_t at = -blocksToFadeIn * kSliceFrames; at < length; at += kSliceFrames) {
    engine.process(timeAt(at), timeAt(at + kSliceFrames), channels.data(), kSliceFrames);
    if (at < 0) continue;
    const auto frames = static_cast<int>(std::min<std::int64_t>(kSliceFrames, length - at));
    writer.write(channels.data(), frames);
    if (options.progress) options.progress(static_cast<double>(at + frames) / length);
  }
}

std::string renderClip(const Song& song, std::string_view clip, const OpenClip& open,
                       const RenderOptions& options) {
  Deck once;
  once.loop = false;
  std::ostringstream bytes;
  renderSong(solo(song, clip, once), open, options, bytes);
  return std::move(bytes).str();
}

}  // namespace tactus::audio
