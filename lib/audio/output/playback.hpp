#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <tactus/timeline.hpp>

#include "lib/audio/clip_audio.hpp"
#include "lib/audio/output/card_settings.hpp"
#include "lib/clock/clock_mapping.hpp"
#include "lib/song/song.hpp"

namespace tactus::audio {

/// Plays a song on a sound card, for as long as it lives. If the card goes away, it is opened again
/// when it comes back.
class Playback {
 public:
  struct Options {
    CardSettings card;
    Nanoseconds extraLatency{0};       ///< It plays this much earlier.
    std::vector<std::string> decks{};  ///< As for selectDecks().
    OpenClip open;

    // These two run on the audio thread, so they must not lock or allocate.
    std::function<LocalTime()> now;
    /// Empty while the daemon's clock is unknown.
    std::function<std::optional<ClockMapping>()> mapping;

    // These run on ordinary threads of the Playback's own.
    std::function<void(const std::string&)> warn;
    std::function<void(std::uint64_t total)> countXruns;
  };

  /// Throws Error if there is no such card.
  explicit Playback(Options options);
  /// Fades out first.
  ~Playback();

  /// Names the card that it opened.
  const std::string& description() const;

  /// This is what plays from `from` on, where ServerTime::min() is "at once". Thread-safe and
  /// quick: the work is done elsewhere.
  void update(Song song, Timeline timeline, ServerTime from);

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace tactus::audio
