#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <tactus/units.hpp>

#include "lib/audio/file/input_file.hpp"

namespace tactus::audio {

inline constexpr ClipSeconds kLongestAudio{2 * 60 * 60};

/// What decoding a whole file showed. Second 0 is the first frame after any encoder delay that the
/// file declares.
struct AudioInfo {
  int rate = 0;      ///< Frames a second.
  int channels = 0;  ///< 1 or 2.
  std::int64_t frames = 0;
  /// How many beats the whole file lasts, if it is tagged as a loop (ACID or Apple Loops).
  std::optional<Beats> beats;
  /// Faults that were mended or passed over, for the user to read.
  std::vector<std::string> warnings;

  ClipSeconds length() const { return ClipSeconds(static_cast<double>(frames) / rate); }
};

struct DecodedAudio {
  AudioInfo info;
  /// One vector a channel. Every sample is finite.
  std::vector<std::vector<float>> samples;
};

/// Decodes WAV, AIFF, FLAC, Ogg or MP3. Throws Error for a file that is unreadable, empty, cut
/// short, dangerously loud or longer than kLongestAudio. Slow: keep it off any timing thread.
DecodedAudio decodeAudio(const InputFile& file);

/// Accepts and refuses the same files as decodeAudio, in constant memory.
AudioInfo inspectAudio(const InputFile& file);

/// The same, showing `sink` each run of interleaved frames as it goes by.
AudioInfo scanAudio(const InputFile& file,
                    const std::function<void(std::span<const float>, int channels)>& sink);

}  // namespace tactus::audio
