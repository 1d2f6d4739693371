#include "lib/audio/file/wav_writer.hpp"

#include <vector>

#include <tactus/error.hpp>

#include "lib/audio/file/virtual_io.hpp"

namespace tactus::audio {
namespace {

/// What a 32-bit size can count, less room for the header.
constexpr double kMostBytes = 0xFFFF'0000;

struct OutputStream {
  std::ostream& out;
  sf_count_t position = 0;
  sf_count_t written = 0;  ///< Where the last write ended.
  sf_count_t end = 0;

  sf_count_t size() const { return end; }
  sf_count_t write(const char* from, sf_count_t count) {
    if (position != written) out.seekp(position);
    if (!out.write(from, count)) return 0;
    written = position += count;
    end = std::max(end, position);
    return count;
  }
};

[[noreturn]] void refuseWrite() {
  throw Error(ErrorCode::kUnavailable, "cannot write the WAV file; check the disk for room");
}

}  // namespace

struct WavWriter::State {
  OutputStream stream;
  int channels;
  std::vector<float> interleaved{};
  std::unique_ptr<SNDFILE, decltype(&sf_close)> handle{nullptr, sf_close};
};

void WavWriter::checkFits(double frames, int channels) {
  if (!(frames * channels * sizeof(float) <= kMostBytes)) {
    throw Error(ErrorCode::kRange, "that would pass WAV's limit of 4 GiB; render fewer beats");
  }
}

WavWriter::WavWriter(std::ostream& out, int rate, int channels)
    : state_(new State{{out}, channels}) {
  SF_INFO header{};
  header.samplerate = rate;
  header.channels = channels;
  header.format = SF_FORMAT_WAV | SF_FORMAT_FLOAT;
  SF_VIRTUAL_IO io = virtualIo<OutputStream>();
  state_->handle.reset(sf_open_virtual(&io, SFM_WRITE, &header, &state_->stream));
  if (!state_->handle) refuseWrite();
  // The peak chunk holds the time of day, which would make equal renders differ.
  sf_command(state_->handle.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
}

WavWriter::~WavWriter() = default;

void WavWriter::write(const float* const* channels, int frames) {
  std::vector<float>& interleaved = state_->interleaved;
  interleaved.clear();
  for (int frame = 0; frame < frames; ++frame) {
    for (int channel = 0; channel < state_->channels; ++channel) {
      interleaved.push_back(channels[channel][frame]);
    }
  }
  if (sf_writef_float(state_->handle.get(), interleaved.data(), frames) != frames) refuseWrite();
}

}  // namespace tactus::audio
