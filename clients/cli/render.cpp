#include "clients/cli/render.hpp"

#include <cmath>
#include <iostream>

#include <tactus/error.hpp>
#include <unistd.h>

#include "clients/cli/replace_file.hpp"
#include "clients/cli/tool_flags.hpp"
#include "lib/audio/clip_cache.hpp"
#include "lib/audio/render.hpp"
#include "lib/song/range.hpp"
#include "lib/stretch/mode.hpp"
#include "proto/song_codec.hpp"

namespace tactus::cli {
namespace {

/// On standard error: each per cent in place on a terminal, and otherwise a line each quarter.
class RenderProgress {
 public:
  void operator()(double done) {
    const int percent = static_cast<int>(done * 100) / step_ * step_;
    if (percent == std::exchange(shown_, percent)) return;
    std::cerr << "rendered " << percent << (step_ == 1 && percent < 100 ? "%\r" : "%\n");
  }

 private:
  int step_ = isatty(STDERR_FILENO) != 0 ? 1 : 25;
  int shown_ = 0;
};

Deck soloDeck(ToolFlags& flags) {
  constexpr double kMostSemitones = 24;
  Deck deck;
  deck.mode = stretch::nameOf(stretch::modeNamed(flags.text("--mode").value_or(deck.mode)));
  deck.pitch = flags.number("--pitch").value_or(0);
  checkRange(deck.pitch, -kMostSemitones, kMostSemitones, "the pitch in semitones");
  deck.loop = flags.has("--loop");
  return deck;
}

audio::RenderOptions renderOptions(ToolFlags& flags) {
  audio::RenderOptions options{.progress = RenderProgress()};
  const std::optional<double> beats = flags.number("--beats");
  if (!beats) throw Error(ErrorCode::kInvalid, "say how long it is to be, with --beats N");
  options.beats = Beats(*beats);
  const double rate = flags.number("--rate").value_or(options.rate);
  checkRange(rate, audio::kLowestRenderRate, audio::kHighestRenderRate, "the rate in Hz");
  options.rate = static_cast<int>(std::lround(rate));
  return options;
}

}  // namespace

int render(const Invocation& invocation) {
  ToolFlags flags(invocation.words);
  const std::optional<Deck> deck =
      flags.has("--mix") ? std::nullopt : std::optional(soloDeck(flags));
  const audio::RenderOptions options = renderOptions(flags);
  const auto names = flags.arguments(deck ? 2 : 1, std::string("render ") + kRenderArguments);

  proto::Connection connection = invocation.connect();
  pb::Command getSong;
  getSong.mutable_song_get();
  Song song = proto::decode(invocation.send(connection, getSong).song());
  if (deck) song = audio::solo(song, names.front(), *deck);

  const auto fetch = [&](const std::string& hash, std::uint64_t offset, const std::stop_token&) {
    pb::Command command;
    command.mutable_clip_fetch()->set_hash(hash);
    command.mutable_clip_fetch()->set_offset(offset);
    return connection.ask(std::move(command)).chunk().data();
  };
  replaceFile(names.back(), [&](std::ostream& out) {
    if (out.tellp() < 0) throw Error(ErrorCode::kInvalid, "WAV cannot go to a pipe; name a file");
    audio::renderSong(song, audio::ClipCache(audio::ClipCache::defaultFolder(), fetch), options,
                      out);
  });
  return 0;
}

}  // namespace tactus::cli
