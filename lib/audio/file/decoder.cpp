#include "lib/audio/file/decoder.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <mutex>
#include <span>

#include <tactus/error.hpp>
#include <tactus/limits.hpp>

#include "lib/audio/file/mp3_reader.hpp"
#include "lib/audio/file/virtual_io.hpp"

namespace tactus::audio {
namespace {

constexpr int kLowestRate = 1'000;
constexpr int kHighestRate = 768'000;
constexpr sf_count_t kChunkFrames = 8192;
/// +18 dBFS. Float files may pass full scale, but beyond this they hold something other than sound.
constexpr float kLoudestSample = 8;
/// Programs that write to a pipe cannot know the length, and declare about this much or more.
constexpr unsigned kUnknownChunkSize = 0x7E00'0000;
/// A header is believed only this far when memory is set aside.
constexpr sf_count_t kMostFramesReserved = sf_count_t{1} << 27;
/// How far a loop's tag may be from its length before we warn.
constexpr double kTagTolerance = 0.01;
/// An MP3 may fall short of its tag by a few of its 1,152-frame blocks, through careless tools.
constexpr sf_count_t kMp3Slack = 4 * 1152;

std::string rounded(double number) { return decimal(std::round(number * 100) / 100); }

class Decoder {
 public:
  /// Takes interleaved frames.
  using Sink = std::function<void(std::span<const float>)>;

  explicit Decoder(const InputFile& file) : stream_{file} {
    if (file.size() == 0) refuse(ErrorCode::kInvalid, "is empty; export or copy it again");
    open();
    if ((header_.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MPEG) {
      header_.frames = mp3_.emplace(file, header_.samplerate, channels()).declaredFrames();
    }
    checkHeader();
  }

  int channels() const { return header_.channels; }
  /// 0 where the header does not say.
  sf_count_t declaredFrames() const { return header_.frames == SF_COUNT_MAX ? 0 : header_.frames; }

  AudioInfo run(const Sink& sink) {
    info_.rate = header_.samplerate;
    info_.channels = header_.channels;
    std::vector<float> buffer(kChunkFrames * channels());
    while (const sf_count_t count = read(buffer)) {
      info_.frames += count;
      checkLength(info_.frames);
      const auto chunk = std::span(buffer).first(count * channels());
      clean(chunk);
      sink(chunk);
    }
    checkWhole();
    readLoopTag();
    return info_;
  }

 private:
  [[noreturn]] void refuse(ErrorCode code, const std::string& text) const {
    throw Error(code, stream_.file.name() + " " + text);
  }

  void warn(const std::string& text) { info_.warnings.push_back(stream_.file.name() + " " + text); }

  void open() {
    static std::mutex opening;  // libsndfile keeps the cause of a failed open in a global.
    const std::scoped_lock lock(opening);
    SF_VIRTUAL_IO io = virtualIo<FileStream>();
    handle_.reset(sf_open_virtual(&io, SFM_READ, &header_, &stream_));
    if (!handle_) {
      refuse(ErrorCode::kInvalid, std::string("cannot be read as audio (") + sf_strerror(nullptr) +
                                      "); use a whole WAV, AIFF, FLAC, Ogg or MP3 file");
    }
  }

  sf_count_t read(std::span<float> into) {
    return mp3_ ? mp3_->read(into) : sf_readf_float(handle_.get(), into.data(), kChunkFrames);
  }

  void checkHeader() const {
    if (channels() > 2) {
      refuse(ErrorCode::kRange,
             "has " + std::to_string(channels()) + " channels; mix it down to mono or stereo");
    }
    if (header_.samplerate < kLowestRate || header_.samplerate > kHighestRate) {
      refuse(ErrorCode::kRange, "has a sample rate of " + std::to_string(header_.samplerate) +
                                    " Hz; resample it to between 1 and 768 kHz");
    }
    checkLength(declaredFrames());
  }

  void checkLength(sf_count_t frames) const {
    if (static_cast<double>(frames) > kLongestAudio.value * header_.samplerate) {
      refuse(ErrorCode::kRange, "is longer than the limit of 2 hours; split it into parts");
    }
  }

  void clean(std::span<float> chunk) {
    for (float& sample : chunk) {
      if (std::abs(sample) <= kLoudestSample) continue;
      if (std::isfinite(sample)) {
        refuse(ErrorCode::kRange, "has samples more than 18 dB over full scale; normalise it");
      }
      sample = 0;
      ++silenced_;
    }
  }

  /// libsndfile shortens a WAV or AIFF to what is there, so only the chunk's size shows the loss.
  bool chunkOverruns(std::string_view id) const {
    SF_CHUNK_INFO chunk{};
    chunk.id_size = id.copy(chunk.id, id.size());
    const SF_CHUNK_ITERATOR* found = sf_get_chunk_iterator(handle_.get(), &chunk);
    return found != nullptr && sf_get_chunk_size(found, &chunk) == SF_ERR_NO_ERROR &&
           chunk.datalen > stream_.file.size() && chunk.datalen < kUnknownChunkSize;
  }

  void checkWhole() {
    const sf_count_t missing = declaredFrames() - info_.frames;
    if (missing > (mp3_ ? kMp3Slack : 0) || chunkOverruns("data") || chunkOverruns("SSND")) {
      refuse(ErrorCode::kInvalid, "is cut short or damaged after " + rounded(info_.length().value) +
                                      " s; copy it again, or save what is left as a new file");
    }
    if (info_.frames == 0) refuse(ErrorCode::kInvalid, "holds no audio; export or copy it again");
    if (silenced_ > 0) {
      warn("has " + std::to_string(silenced_) + " NaN or infinite samples, played as silence");
    }
  }

  void readLoopTag() {
    SF_LOOP_INFO tag{};
    if (sf_command(handle_.get(), SFC_GET_LOOP_INFO, &tag, sizeof tag) != SF_TRUE) return;
    if (tag.loop_mode == SF_LOOP_NONE || tag.num_beats <= 0) return;
    const double bpm = kSecondsPerMinute * tag.num_beats / info_.length().value;
    const std::string tagged = "is tagged as " + std::to_string(tag.num_beats) + " beats at " +
                               rounded(tag.bpm) + " BPM, but its length makes that " +
                               rounded(bpm) + " BPM; ";
    if (bpm < kMinBpm || bpm > kMaxBpm) return warn(tagged + "the tag is ignored");
    info_.beats = Beats(tag.num_beats);
    if (!(std::abs(tag.bpm / bpm - 1) <= kTagTolerance)) {
      warn(tagged + "the length is trusted, so give the number of beats if it sounds wrong");
    }
  }

  FileStream stream_;
  SF_INFO header_{};
  std::unique_ptr<SNDFILE, decltype(&sf_close)> handle_{nullptr, sf_close};
  std::optional<Mp3Reader> mp3_;
  AudioInfo info_;
  std::int64_t silenced_ = 0;
};

}  // namespace

DecodedAudio decodeAudio(const InputFile& file) {
  Decoder decoder(file);
  std::vector<std::vector<float>> samples(decoder.channels());
  for (auto& channel : samples) {
    channel.reserve(std::min(decoder.declaredFrames(), kMostFramesReserved));
  }
  AudioInfo info = decoder.run([&](std::span<const float> chunk) {
    for (std::size_t channel = 0; channel < samples.size(); ++channel) {
      for (std::size_t at = channel; at < chunk.size(); at += samples.size()) {
        samples[channel].push_back(chunk[at]);
      }
    }
  });
  return {std::move(info), std::move(samples)};
}

AudioInfo scanAudio(const InputFile& file,
                    const std::function<void(std::span<const float>, int channels)>& sink) {
  Decoder decoder(file);
  return decoder.run([&](std::span<const float> chunk) { sink(chunk, decoder.channels()); });
}

AudioInfo inspectAudio(const InputFile& file) {
  return scanAudio(file, [](std::span<const float>, int) {});
}

}  // namespace tactus::audio
