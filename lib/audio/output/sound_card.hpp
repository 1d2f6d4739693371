#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "lib/audio/format.hpp"
#include "lib/audio/output/card_settings.hpp"

class RtAudio;

namespace tactus::audio {

/// An output stream of RtAudio 5.2 or 6.
class SoundCard {
 public:
  using Callback = std::function<void(const Block&)>;

  /// Opens the card, or throws an Error that says what was tried.
  explicit SoundCard(const CardSettings& settings);
  ~SoundCard();

  Format format() const { return format_; }
  /// Such as "jack, system: 2 channels at 48000 Hz, in blocks of 256".
  const std::string& description() const { return description_; }

  /// `callback` runs on the audio thread from now until this is destroyed.
  void start(Callback callback);

 private:
  void open(int api, const CardSettings& settings);
  void fill(float* samples, int frames, bool xrun);

  Format format_;
  std::string description_;
  int unreportedFrames_ = 0;
  std::vector<float*> channels_;
  Callback callback_;
  std::unique_ptr<RtAudio> stream_;
};

}  // namespace tactus::audio
