#pragma once

#include <cstdint>
#include <memory>
#include <ostream>

namespace tactus::audio {

/// Writes 32-bit float WAV to a stream that can seek, such as a file or a string.
class WavWriter {
 public:
  /// Throws if `frames` will not fit the 4 GiB that WAV allows.
  static void checkFits(double frames, int channels);

  WavWriter(std::ostream& out, int rate, int channels);
  /// Completes the header. Check the stream afterwards.
  ~WavWriter();

  /// Appends frames, given as one array a channel. Throws if the stream fails.
  void write(const float* const* channels, int frames);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tactus::audio
