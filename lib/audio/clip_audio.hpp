#pragma once

#include <functional>
#include <map>
#include <memory>
#include <stop_token>
#include <string>

#include "lib/audio/file/decoder.hpp"
#include "lib/song/clip.hpp"
#include "lib/stretch/analysis.hpp"

namespace tactus::audio {

/// A clip's sound, in memory. Copies share it.
struct ClipAudio {
  std::shared_ptr<const DecodedAudio> decoded;
  std::shared_ptr<const stretch::Analysis> analysis{};  ///< Null until it is ready.

  /// Valid for as long as any copy of this lives.
  stretch::Source source() const {
    stretch::Source view;
    view.channels = decoded->info.channels;
    for (int i = 0; i < view.channels; ++i) view.channel[i] = decoded->samples[i].data();
    view.frames = decoded->info.frames;
    view.sampleRate = decoded->info.rate;
    view.analysis = analysis.get();
    return view;
  }

  bool operator==(const ClipAudio&) const = default;
};

/// By content hash.
using LoadedClips = std::map<std::string, ClipAudio, std::less<>>;

/// Opens the file that has this content, fetching it if need be, or throws Error. It may block
/// until a stop is requested.
using OpenClip = std::function<InputFile(const ClipFile&, const std::stop_token&)>;

}  // namespace tactus::audio
